-- A token's role and scope, as in 'admin shop-*'. The column role then says 'viewer', which is all that an older release reads.
alter table api_token add column scoped_role varchar;
