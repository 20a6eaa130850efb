-- What the memory replay store needs after a crash: the rare nonces dated ahead of the clock, and how far time had come.
create table journal_nonce (
    id      uuid primary key,
    scope   varchar(160) not null,
    nonce   bytea not null,
    scheme  varchar(32) not null,
    dated   timestamp with time zone not null,
    expires timestamp with time zone not null
);
create index journal_nonce_dated on journal_nonce (dated);

create table journal_checkpoint (
    id      varchar(8) primary key,
    reached timestamp with time zone not null
);

-- Failures that share policy, scheme, reason, claimed node, source and hour.
create table rejection (
    id            varchar(16) primary key,
    policy        varchar(64) not null,
    scheme        varchar(32),
    reason        varchar(32) not null,
    claimed_node  varchar(128),
    source        varchar(64),
    overflow      boolean not null,
    passed_on     boolean not null,
    failures      bigint not null,
    first_seen    timestamp with time zone not null,
    last_seen     timestamp with time zone not null,
    particulars   varchar,
    hint          varchar(32),
    hint_text     varchar
);
create index rejection_last_seen on rejection (last_seen desc, id desc);

-- How many requests each policy judged in each minute.
create table traffic (
    minute_start timestamp with time zone not null,
    policy       varchar(64) not null,
    accepted     bigint not null,
    refused      bigint not null,
    passed_on    bigint not null,
    unchecked    bigint not null,
    primary key (minute_start, policy)
);
