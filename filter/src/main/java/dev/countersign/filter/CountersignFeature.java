package dev.countersign.filter;

import jakarta.ws.rs.RuntimeType;
import jakarta.ws.rs.core.Feature;
import jakarta.ws.rs.core.FeatureContext;

/** Adds the filter to an application that lists its classes, whose annotations would otherwise protect nothing. */
public class CountersignFeature implements Feature {
    @Override
    public boolean configure(FeatureContext context) {
        boolean missing = context.getConfiguration().getRuntimeType() == RuntimeType.SERVER
                && !context.getConfiguration().isRegistered(CountersignFilter.class);
        if (missing) {
            context.register(CountersignFilter.class);
        }
        return missing;
    }
}
