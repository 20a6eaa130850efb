-- What a merge needs to know of each trust row: its past (as JSON), the peer that it came from unchanged, and when
-- this site stored it, from which a tombstone's life is counted.
alter table node add column lineage varchar;
alter table node add column via varchar(128);
alter table node add column written timestamp with time zone;
alter table allowlist_entry add column lineage varchar;
alter table allowlist_entry add column via varchar(128);
alter table allowlist_entry add column written timestamp with time zone;
alter table revocation add column lineage varchar;
alter table revocation add column via varchar(128);
alter table revocation add column written timestamp with time zone;
alter table keyring add column lineage varchar;
alter table keyring add column via varchar(128);
alter table keyring add column written timestamp with time zone;
alter table policy add column lineage varchar;
alter table policy add column via varchar(128);
alter table policy add column written timestamp with time zone;

-- At most one row: what is left of the tombstones that have expired.
create table forgotten (
    id       varchar(8) primary key,
    births   varchar not null,
    revision bigint not null
);

-- What sites tell each other besides trust.
create table site_note (
    id           varchar(512) primary key,
    note_rank    bigint not null,
    stamp_time   bigint not null,
    stamp_origin varchar(255) not null,
    expires      timestamp with time zone,
    body         varchar not null,
    revision     bigint not null,
    via          varchar(128)
);
create index site_note_revision on site_note (revision);

-- The other sites as this one knows them. No row is gossiped.
create table peer (
    id              varchar(128) primary key,
    source          varchar(16) not null,
    url             varchar(2000),
    kem_key         varchar(2000),
    signing_key     varchar(255),
    listed          boolean not null,
    absent          boolean not null,
    registered      boolean not null,
    registered_at   timestamp with time zone,
    sent            bigint not null,
    received        bigint not null,
    unsure          boolean not null,
    last_sync       timestamp with time zone,
    behind_since    timestamp with time zone,
    last_error      varchar,
    rounds_done     bigint not null,
    rounds_skipped  bigint not null,
    errors          bigint not null,
    last_push_bytes bigint not null
);

-- The sealed requests that were served, until they are too old to be accepted again.
create table served_message (
    id      varchar(64) primary key,
    expires timestamp with time zone not null
);

alter table ticket add column issuer varchar(128);
alter table ticket add column seal varchar(255) default '' not null;
alter table ticket add column known_revocations varchar default '{}' not null;
alter table ticket add column claimed_by varchar(64);
alter table ticket add column used_twice boolean default false not null;
