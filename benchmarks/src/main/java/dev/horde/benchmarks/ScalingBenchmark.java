package dev.horde.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.sweep.SweepReader;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Measures how the cost grows with the number of flows, cells or agents, at the same number of steps and the same
 * density.
 */
@State(Scope.Thread)
public class ScalingBenchmark {
    @Param({
        "flows:20",
        "flows:200",
        "flows:2000",
        "cells:10000",
        "cells:100000",
        "cells:1000000",
        "agents:10000",
        "agents:100000",
        "agents:1000000"
    })
    public String size = "";

    private @Nullable BatchDriver batches;

    @Setup
    public void read() {
        int count = Integer.parseInt(size.substring(size.indexOf(':') + 1));
        String text =
                size.startsWith("flows") ? towns(count / 2) : size.startsWith("cells") ? grid(count) : agents(count);
        batches = new BatchDriver(SweepReader.parse(size, text));
    }

    @Benchmark
    public void run(MemberCounter count) {
        count.members += requireNonNull(batches).runNext();
    }

    private static String towns(int towns) {
        return """
            model:
              strata: {town: %d}
              compartments:
                S[town]: 762
                I[town]: 1
              parameters: {r: 0.002}
              flows:
                infection[town]: S[town] -> I[town] @ r * S[town] * (I[town] + I[town + 1] / 100)
                recovery[town]: I[town] -> @ 0.44 * I[town]
            ode: {rtol: 1e-6, atol: 1e-9}
            time: {end: 30, every: 10}
            uncertain: {r: "uniform(0.0015, 0.003)"}
            outputs: [I]
            members: 100000
            """.formatted(towns);
    }

    private static String grid(int cells) {
        return """
            model:
              compartments: {S: 762, I: 1, R: 0}
              flows: {infection: S -> I @ 0.00218 * S * I, recovery: I -> R @ 0.44 * I}
            engine: pde
            space: {size: [%d, %<d]}
            pde: {cells: %<d, diffusion: {S: 1, I: 1, R: 1}, method: euler, step: 0.02}
            time: {end: 6, at: [6]}
            """.formatted(Math.round(Math.sqrt(cells)));
    }

    private static String agents(int agents) {
        return """
            model:
              compartments: {S: %d, Z: %d}
              flows: {bite: S -> Z @ %s * S * Z}
            engine: agents
            space: {size: [%s, %<s]}
            agents: {step: 0.01, radius: 4, move: {S: {speed: 83, hold: [1, 20]}, Z: {speed: 83, hold: [1, 20]}}}
            time: {end: 0.5, at: [0.5]}
            """.formatted(agents / 10 * 9, agents / 10, 1.0 / agents, 4 * Math.sqrt(agents));
    }
}
