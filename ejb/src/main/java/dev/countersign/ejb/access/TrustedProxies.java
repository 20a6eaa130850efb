package dev.countersign.ejb.access;

import dev.countersign.core.policy.AddressRanges;
import dev.countersign.ejb.site.Settings;
import dev.countersign.ejb.site.Started;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The proxies whose forwarded headers are believed. */
@ApplicationScoped
public class TrustedProxies {
    private static final AddressRanges ANY = AddressRanges.parse("0.0.0.0/0, ::/0");

    private volatile AddressRanges ranges = AddressRanges.NONE;

    @Inject
    Settings settings;

    void load(@Observes Started started) {
        ranges = settings.parsed("TRUSTED_PROXIES", AddressRanges::parse).orElse(AddressRanges.NONE);
    }

    public AddressRanges ranges() {
        return ranges;
    }

    /** The nearest address that is not a trusted proxy's. Whatever stands before it, the caller could have written. */
    public String source(HttpServletRequest request) {
        String source = request.getRemoteAddr();
        List<String> hops = values(request, "X-Forwarded-For");
        for (int i = hops.size() - 1; i >= 0 && ranges.contains(source) && ANY.contains(hops.get(i)); i--) {
            source = hops.get(i).replaceAll("^\\[|%.*|]$", "");
        }
        return source;
    }

    /** What the outermost proxy put in a header, if the request came from a trusted one. */
    public Optional<String> forwarded(HttpServletRequest request, String header) {
        return ranges.contains(request.getRemoteAddr())
                ? values(request, header).stream().findFirst()
                : Optional.empty();
    }

    private static List<String> values(HttpServletRequest request, String header) {
        return Collections.list(request.getHeaders(header)).stream()
                .flatMap(line -> Stream.of(line.split(",")))
                .map(String::strip)
                .toList();
    }
}
