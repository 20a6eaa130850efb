package dev.countersign.web;

import dev.countersign.filter.CountersignFilter;
import dev.countersign.web.access.LoginResource;
import dev.countersign.web.access.TokenResource;
import dev.countersign.web.api.BearerFilter;
import dev.countersign.web.api.JsonBodyProvider;
import dev.countersign.web.api.PathParameterFilter;
import dev.countersign.web.api.ProblemMapper;
import dev.countersign.web.api.SlicedWrites;
import dev.countersign.web.audit.AuditResource;
import dev.countersign.web.config.ConfigResource;
import dev.countersign.web.keyring.FormerHolderResource;
import dev.countersign.web.keyring.KeyringResource;
import dev.countersign.web.maintenance.BackupResource;
import dev.countersign.web.maintenance.MasterKeyResource;
import dev.countersign.web.monitoring.MetricsResource;
import dev.countersign.web.monitoring.StatusResource;
import dev.countersign.web.node.AllowlistResource;
import dev.countersign.web.node.JoinRefusalResource;
import dev.countersign.web.node.JoinRuleResource;
import dev.countersign.web.node.NodeCallResource;
import dev.countersign.web.node.NodeResource;
import dev.countersign.web.node.SiteResource;
import dev.countersign.web.policy.CallResource;
import dev.countersign.web.policy.PolicyResource;
import dev.countersign.web.rejection.RejectionResource;
import dev.countersign.web.service.ServiceCallResource;
import dev.countersign.web.site.GossipResource;
import dev.countersign.web.site.PeerRequestResource;
import dev.countersign.web.site.PeerResource;
import dev.countersign.web.site.SiteProofResource;
import dev.countersign.web.site.SitesResource;
import dev.countersign.web.site.WrappingKeyResource;
import dev.countersign.web.ticket.TicketResource;
import dev.countersign.web.transfer.ExportResource;
import dev.countersign.web.transfer.ImportResource;
import dev.countersign.web.verify.AnyMethodFilter;
import dev.countersign.web.verify.ReadyResource;
import dev.countersign.web.verify.WhoamiResource;
import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;
import java.util.Map;
import java.util.Set;

/** The Jakarta REST application under {@code /api}. Its classes are listed, so no library adds a route or provider. */
@ApplicationPath("api")
public class ApiApplication extends Application {
    /** Jersey would otherwise describe every route to anyone. */
    @Override
    public Map<String, Object> getProperties() {
        return Map.of("jersey.config.server.wadl.disableWadl", true);
    }

    @Override
    public Set<Class<?>> getClasses() {
        return Set.of(
                JsonBodyProvider.class,
                ProblemMapper.class,
                SlicedWrites.class,
                BearerFilter.class,
                PathParameterFilter.class,
                AnyMethodFilter.class,
                CountersignFilter.class,
                WhoamiResource.class,
                RejectionResource.class,
                CallResource.class,
                NodeResource.class,
                NodeCallResource.class,
                ServiceCallResource.class,
                TicketResource.class,
                JoinRuleResource.class,
                JoinRefusalResource.class,
                SiteResource.class,
                AllowlistResource.class,
                KeyringResource.class,
                FormerHolderResource.class,
                PolicyResource.class,
                GossipResource.class,
                PeerRequestResource.class,
                PeerResource.class,
                SitesResource.class,
                WrappingKeyResource.class,
                SiteProofResource.class,
                AuditResource.class,
                BackupResource.class,
                MasterKeyResource.class,
                TokenResource.class,
                LoginResource.class,
                ImportResource.class,
                ConfigResource.class,
                ExportResource.class,
                MetricsResource.class,
                StatusResource.class,
                OpenApiResource.class,
                ReadyResource.class);
    }
}
