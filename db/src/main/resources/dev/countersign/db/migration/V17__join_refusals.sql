-- One row for each join rule and failed check. No row is gossiped.
create table join_refusal (
    id        varchar(400) primary key,
    last_seen timestamp with time zone not null,
    body      varchar not null
);
