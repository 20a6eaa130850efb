-- A ticket's text is never stored. Its terms are JSON.
create table ticket (
    id      uuid primary key,
    hash    varchar(64) not null unique,
    node    varchar(128) not null,
    terms   varchar not null,
    created timestamp with time zone not null,
    expires timestamp with time zone not null,
    used_by varchar(64),
    voided  boolean not null
);
create index ticket_node on ticket (node);
create index ticket_created on ticket (created, id);

-- What a node's heartbeats have said. It is no part of trust. The sightings are JSON, one for each process; the other
-- columns follow from them. Only the key is indexed, because every heartbeat changes the rest.
create table presence (
    node                varchar(128) primary key,
    sightings           varchar not null,
    last_seen           timestamp with time zone not null,
    late_at             timestamp with time zone not null,
    unreachable_at      timestamp with time zone not null,
    health              varchar(16) not null,
    clock_offset_millis bigint not null,
    duplicate           boolean not null
);

-- How a sender of envelopes describes itself, as JSON.
create table cluster_member (
    node        varchar(128) primary key,
    description varchar not null
);

-- One row for each run of an instance, kept current by its own heartbeat.
create table instance (
    id        uuid primary key,
    host      varchar(255) not null,
    started   timestamp with time zone not null,
    last_seen timestamp with time zone not null
);
