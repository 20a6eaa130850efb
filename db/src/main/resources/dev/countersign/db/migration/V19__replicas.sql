-- The replicas that joined at this site by a join rule. A row goes when its last workload token has expired.
create table replica (
    id            varchar(32) primary key,
    node          varchar(128) not null,
    rule_name     varchar(64) not null,
    matched       varchar not null,
    workload      varchar(64) not null,
    subject       varchar not null,
    label         varchar not null,
    source        varchar not null,
    public_key    varchar(64) not null,
    kem_key       varchar not null,
    joined        timestamp with time zone not null,
    last_call     timestamp with time zone not null,
    expires       timestamp with time zone not null,
    has_left      boolean not null,
    first_report  varchar not null,
    heartbeats    varchar
);
create index replica_node on replica (node, id);
create index replica_rule on replica (rule_name);
create index replica_expires on replica (expires);

-- Which replica used each platform token, by the token's hash, until that token expires.
create table used_platform_token (
    hash      varchar(64) primary key,
    replica   varchar(32) not null,
    rule_name varchar(64) not null,
    workload  varchar(64) not null,
    expires   timestamp with time zone not null
);
create index used_platform_token_replica on used_platform_token (replica);
create index used_platform_token_rule on used_platform_token (rule_name);
create index used_platform_token_expires on used_platform_token (expires);
