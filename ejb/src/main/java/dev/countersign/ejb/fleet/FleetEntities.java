package dev.countersign.ejb.fleet;

import dev.countersign.ejb.fleet.envelope.ClusterMemberRow;
import dev.countersign.ejb.fleet.grant.GrantRow;
import dev.countersign.ejb.fleet.heartbeat.PresenceRow;
import dev.countersign.ejb.fleet.joinrule.JoinRefusalRow;
import dev.countersign.ejb.fleet.replica.ReplicaRow;
import dev.countersign.ejb.fleet.replica.UsedTokenRow;
import dev.countersign.ejb.fleet.ticket.TicketRow;
import dev.countersign.ejb.platform.database.AreaEntities;
import jakarta.enterprise.context.Dependent;
import java.util.List;

/** The JPA entities of this area. */
@Dependent
class FleetEntities implements AreaEntities {
    @Override
    public List<Class<?>> classes() {
        return List.of(
                ClusterMemberRow.class,
                GrantRow.class,
                JoinRefusalRow.class,
                PresenceRow.class,
                ReplicaRow.class,
                UsedTokenRow.class,
                TicketRow.class);
    }
}
