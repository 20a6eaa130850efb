-- A few of a rejection's requests, each with its own hint, as JSON.
alter table rejection add column samples varchar;

-- What was recorded under a policy's name is renamed when a new policy takes that name.
alter table rejection alter column policy set data type varchar(80);
create index traffic_policy on traffic (policy);
