package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The members of one run of a {@link MemberRunner}, held so that they can be set beside those of another. */
public final class MemberBuffer implements MemberSink {
    private static final int MAX_CELLS = 1 << 21;
    private static final int MAX_MEMBERS = 1024;

    private final int cells;
    private final double[] values;
    private final @Nullable MemberFailure[] failures;
    private @Nullable ParameterSampler sampler;
    private int size;

    /** Keeps the first {@code cells} of up to so many members. */
    public MemberBuffer(int cells, int members) {
        this.cells = cells;
        values = new double[cells * members];
        failures = new MemberFailure[members];
    }

    /** How many of so many members to hold at once. */
    public static int capacityFor(int cells, int members) {
        return Math.max(1, Math.min(Math.min(members, MAX_MEMBERS), MAX_CELLS / Math.max(1, cells)));
    }

    /** Takes the place of what was held. */
    public MemberBuffer fill(
            MemberRunner runner, double[] parameters, ParameterSampler given, int firstMember, int count) {
        sampler = given;
        size = 0;
        runner.run(parameters, firstMember, count, this);
        return this;
    }

    /** The members' cells, one member after another. Those of a member that failed are NaN. */
    public double[] values() {
        return values;
    }

    public int first(int index) {
        return index * cells;
    }

    public Optional<MemberFailure> failure(int index) {
        return Optional.ofNullable(failures[index]);
    }

    @Override
    public ParameterSampler sampler(Experiment experiment, double[] scenario) {
        return Objects.requireNonNull(sampler);
    }

    @Override
    public void completed(double[] buffer, int first) {
        System.arraycopy(buffer, first, values, first(size), cells);
        failures[size++] = null;
    }

    @Override
    public void failed(int member, MemberFailure failure) {
        Arrays.fill(values, first(size), first(size + 1), Double.NaN);
        failures[size++] = failure;
    }
}
