package dev.horde.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Benchmarks each engine, including its statistics, on the sweeps in benchmarks/sweeps. Run it from the project's root.
 */
@State(Scope.Thread)
public class EngineBenchmark {
    @Param({"stiff", "powers", "ages", "ages-ssa", "chase", "lattice"})
    public String sweep = "";

    private @Nullable BatchDriver batches;

    @Setup
    public void read() {
        batches = new BatchDriver(SweepReader.read(Path.of("benchmarks", "sweeps", sweep + ".yaml"), Overrides.NONE));
    }

    @Benchmark
    public void run(MemberCounter count) {
        count.members += requireNonNull(batches).runNext();
    }
}
