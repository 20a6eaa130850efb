-- One row. Every change of trust locks it, so revisions commit in order.
create table site_state (
    id            varchar(8) primary key,
    site_id       varchar(255) not null,
    master_key_id varchar(32) not null,
    revision      bigint not null,
    logical_time  bigint not null
);

-- The site's own keys, encrypted under the master key.
create table site_secret (
    name    varchar(64) primary key,
    secret  bytea not null,
    created timestamp with time zone not null
);

-- Each trust row says when and where it last changed (stamp_time, stamp_origin), which revision of this site
-- wrote it, and whether it is a tombstone.
create table node (
    id                 varchar(128) primary key,
    pending            boolean not null,
    role               varchar(64) not null,
    public_key         varchar(64),
    kem_key            varchar(2000),
    keyring            varchar(64),
    other_keyrings     varchar not null,
    verifies           varchar not null,
    shared_secret_only boolean not null,
    stamp_time         bigint not null,
    stamp_origin       varchar(255) not null,
    revision           bigint not null,
    deleted            boolean not null
);
create index node_revision on node (revision);

create table allowlist_entry (
    id           varchar(128) primary key,
    stamp_time   bigint not null,
    stamp_origin varchar(255) not null,
    revision     bigint not null,
    deleted      boolean not null
);
create index allowlist_entry_revision on allowlist_entry (revision);

-- Apart from node, so that no edit or deletion of a node undoes it.
create table revocation (
    id           varchar(128) primary key,
    stamp_time   bigint not null,
    stamp_origin varchar(255) not null,
    revision     bigint not null,
    deleted      boolean not null
);
create index revocation_revision on revocation (revision);

create table keyring (
    id           varchar(64) primary key,
    encoding     varchar(16),
    rotation     varchar,
    stamp_time   bigint not null,
    stamp_origin varchar(255) not null,
    revision     bigint not null,
    deleted      boolean not null
);
create index keyring_revision on keyring (revision);

create table secret_version (
    id             uuid primary key,
    keyring        varchar(64) not null references keyring (id),
    display_number integer not null,
    state          varchar(16) not null,
    secret         bytea not null,
    created        timestamp with time zone not null,
    since          timestamp with time zone not null
);
create index secret_version_keyring on secret_version (keyring);

create table policy (
    id           varchar(64) primary key,
    definition   varchar,
    stamp_time   bigint not null,
    stamp_origin varchar(255) not null,
    revision     bigint not null,
    deleted      boolean not null
);
create index policy_revision on policy (revision);

create table audit_entry (
    id      uuid primary key,
    at_time timestamp with time zone not null,
    actor   varchar(255) not null,
    source  varchar(64) not null,
    action  varchar(64) not null,
    subject varchar(255) not null,
    detail  varchar not null
);
create index audit_entry_time on audit_entry (at_time desc, id desc);

-- Whose turn it is to act for the whole site.
create table lease (
    name    varchar(64) primary key,
    holder  uuid,
    expires timestamp with time zone not null
);
insert into lease (name, expires) values ('timer', timestamp with time zone '1970-01-01 00:00:00+00');
