package dev.countersign.bench.inprocess;

import dev.countersign.bench.Work;
import java.time.Duration;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * A method of {@link Verifying}. It runs in this JVM, not in a fork: turns can then be short, and the compiler sees
 * every scheme, as it does in a server.
 */
record JmhWork(String method, Workload workload) implements Work {
    @Override
    public double turn(Duration length) throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(Verifying.class.getName() + "." + method) + "$")
                .param("workload", workload.name())
                .forks(0)
                .warmupIterations(0)
                .measurementIterations(1)
                .measurementTime(TimeValue.milliseconds(length.toMillis()))
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        return new Runner(options.build()).runSingle().getPrimaryResult().getScore();
    }
}
