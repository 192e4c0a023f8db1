package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A buffer for the results of one call of a {@link MemberRunner}, so that they can be compared with those of another.
 */
public final class MemberBuffer implements MemberSink {
    private static final int MAX_VALUES = 1 << 21;
    private static final int MAX_MEMBERS = 1024;

    private final int valueCount;
    private final double[] values;
    private final @Nullable MemberFailure[] failures;
    private final BitSet excluded = new BitSet();
    private final Map<Integer, List<MemberWarning>> warnings = new HashMap<>();
    private @Nullable ParameterSampler sampler;
    private int size;

    /** Creates a buffer for the first {@code valueCount} values of each of up to {@code members} members. */
    public MemberBuffer(int valueCount, int members) {
        this.valueCount = valueCount;
        values = new double[valueCount * members];
        failures = new MemberFailure[members];
    }

    /** Returns how many of the given members a buffer should hold at once. */
    public static int capacityFor(int valueCount, int members) {
        return Math.max(1, Math.min(Math.min(members, MAX_MEMBERS), MAX_VALUES / Math.max(1, valueCount)));
    }

    /** Runs members and stores their results, replacing the previous contents. */
    public MemberBuffer fill(
            MemberRunner runner, double[] parameters, ParameterSampler memberSampler, int firstMember, int count) {
        sampler = memberSampler;
        size = 0;
        excluded.clear();
        warnings.clear();
        runner.run(parameters, firstMember, count, this);
        return this;
    }

    /** The result values, one member after another. The values of a failed member are NaN. */
    public double[] values() {
        return values;
    }

    public int first(int index) {
        return index * valueCount;
    }

    public Optional<MemberFailure> failure(int index) {
        return Optional.ofNullable(failures[index]);
    }

    /** Whether the member ran to its end, but does not meet the sweep's {@code given}. It still has its values. */
    public boolean isExcluded(int index) {
        return excluded.get(index);
    }

    public List<MemberWarning> warnings(int index) {
        return warnings.getOrDefault(index, List.of());
    }

    @Override
    public void warn(int member, MemberWarning warning) {
        warnings.computeIfAbsent(size, index -> new ArrayList<>()).add(warning);
    }

    @Override
    public ParameterSampler sampler(Experiment experiment, double[] scenario) {
        return Objects.requireNonNull(sampler);
    }

    @Override
    public void completed(double[] buffer, int first) {
        System.arraycopy(buffer, first, values, first(size), valueCount);
        failures[size++] = null;
    }

    @Override
    public void excluded(double[] buffer, int first) {
        excluded.set(size);
        completed(buffer, first);
    }

    @Override
    public void failed(int member, MemberFailure failure) {
        Arrays.fill(values, first(size), first(size + 1), Double.NaN);
        failures[size++] = failure;
    }
}
