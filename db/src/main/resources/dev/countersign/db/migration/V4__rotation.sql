-- When each signer's request was last accepted with a version. An envelope names no node, and has ''.
create table version_use (
    secret_version uuid not null,
    node           varchar(128) not null,
    last_use       timestamp with time zone not null,
    primary key (secret_version, node)
);
create index version_use_node on version_use (node);

-- How far each instance has written its share of version_use. A row outlives an instance that ended abruptly.
create table use_recorder (
    id             uuid primary key,
    trust_revision bigint not null,
    recorded_until timestamp with time zone not null,
    serves_until   timestamp with time zone not null
);
