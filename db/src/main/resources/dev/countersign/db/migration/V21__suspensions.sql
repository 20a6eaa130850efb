create table suspension (
    id           varchar(128) primary key,
    definition   varchar,
    stamp_time   bigint not null,
    stamp_origin varchar(255) not null,
    revision     bigint not null,
    deleted      boolean not null,
    lineage      varchar,
    via          varchar(128),
    written      timestamp with time zone
);
create index suspension_revision on suspension (revision);
