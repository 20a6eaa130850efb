package dev.countersign.bench.fuzz;

import java.util.List;
import java.util.function.Consumer;

/** Code under test, with valid inputs for the fuzzer to start from. */
record FuzzTarget(List<byte[]> seeds, Consumer<byte[]> code) {}
