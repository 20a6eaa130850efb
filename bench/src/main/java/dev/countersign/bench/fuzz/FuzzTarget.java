package dev.countersign.bench.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.core.ProblemException;
import dev.countersign.core.Text;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** Code under test, with valid inputs for the fuzzer to start from. */
record FuzzTarget(List<byte[]> seeds, Consumer<byte[]> code) {
    /** Each parser gets every input, and may refuse it with a {@link ProblemException} only. */
    static FuzzTarget of(List<byte[]> seeds, List<Consumer<byte[]>> parsers) {
        return new FuzzTarget(
                seeds,
                input -> parsers.forEach(parser -> {
                    try {
                        parser.accept(input);
                    } catch (ProblemException refused) {
                        Objects.requireNonNull(refused.getMessage());
                    }
                }));
    }

    static FuzzTarget ofText(List<String> seeds, List<Consumer<String>> parsers) {
        return of(
                seeds.stream().map(seed -> seed.getBytes(UTF_8)).toList(),
                parsers.stream()
                        .<Consumer<byte[]>>map(parser -> bytes -> parser.accept(Text.ofFile(bytes)))
                        .toList());
    }
}
