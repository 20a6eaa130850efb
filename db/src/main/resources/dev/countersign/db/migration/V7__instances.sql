-- serves_until is by the database's clock. An instance that has not renewed it by then accepts no request.
alter table instance add column serves_until timestamp with time zone default current_timestamp not null;
alter table instance add column replay_store varchar(16) default 'memory' not null;
alter table instance add column next_master_key_id varchar(32);

-- One row: the replay store that the site's instances use. A new era ends the instances of the one before.
create table replay_state (
    id          varchar(8) primary key,
    arrangement varchar,
    era         uuid,
    generation  bigint not null
);
insert into replay_state (id, generation) values ('site', 0);

-- The database replay store, in two generations. Claims go to nonce. Once all of nonce_previous has expired it is
-- truncated and the two swap names, so no row is ever deleted. Times are Unix milliseconds.
create table nonce (
    id      uuid primary key,
    scope   varchar(160) not null,
    value_  bytea not null,
    scheme  varchar(32) not null,
    dated   bigint not null,
    expires bigint not null
);
create table nonce_previous (
    id      uuid primary key,
    scope   varchar(160) not null,
    value_  bytea not null,
    scheme  varchar(32) not null,
    dated   bigint not null,
    expires bigint not null
);

-- Requests dated up to this time are refused, because their nonces may have been forgotten.
create table nonce_floor (
    scheme varchar(32) primary key,
    dated  bigint not null
);
