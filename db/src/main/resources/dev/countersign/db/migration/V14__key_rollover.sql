-- A node's announced and previous keys, as JSON. Null for a node that has never replaced its key on a schedule.
alter table node add column rollover varchar(4000);
