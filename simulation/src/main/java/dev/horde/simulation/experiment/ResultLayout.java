package dev.horde.simulation.experiment;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The layout of an array of result values, which says what each index means. It holds the blocks of each
 * {@link ResultKind}, one kind after another.
 */
public final class ResultLayout {
    private final Experiment experiment;
    private final List<ResultBlock> blocks = new ArrayList<>();
    private final Map<ResultKind, List<ResultBlock>> byKind = new HashMap<>();
    private final Map<Integer, ResultBlock> byFirstIndex = new HashMap<>();
    private final int size;

    public ResultLayout(Experiment experiment, List<ResultKind> kinds) {
        this.experiment = experiment;
        int next = 0;
        for (ResultKind kind : kinds) {
            for (ResultBlock block : kind.blocks(experiment, next)) {
                blocks.add(block);
                byKind.computeIfAbsent(block.kind(), unused -> new ArrayList<>())
                        .add(block);
                byFirstIndex.put(block.first(), block);
                next += block.length();
            }
        }
        size = next;
    }

    /** The layout of a scenario's result. */
    public static ResultLayout of(Experiment experiment) {
        return new ResultLayout(experiment, ResultKind.all());
    }

    /** The layout of the values that one member produces: its series, its metrics and its fields. */
    public static ResultLayout ofMember(Experiment experiment) {
        return new ResultLayout(
                experiment,
                ResultKind.all().stream()
                        .filter(kind -> kind.origin() == ResultKind.Origin.MEMBER)
                        .toList());
    }

    public Experiment experiment() {
        return experiment;
    }

    /** The number of values. */
    public int size() {
        return size;
    }

    public List<ResultBlock> blocks() {
        return Collections.unmodifiableList(blocks);
    }

    /** Returns the blocks of a kind, in the order of the rows of their table. */
    public List<ResultBlock> blocks(ResultKind kind) {
        return Collections.unmodifiableList(byKind.getOrDefault(kind, List.of()));
    }

    public Optional<ResultBlock> blockStartingAt(int index) {
        return Optional.ofNullable(byFirstIndex.get(index));
    }

    /** The index at which the values of a kind start, or {@link #size} if there are none. */
    public int first(ResultKind kind) {
        return blocks(kind).isEmpty() ? size : blocks(kind).get(0).first();
    }

    /**
     * The index at which the values of a kind start for one factor of sensitivity, or {@link #size} if there are none.
     */
    public int first(ResultKind kind, String factor) {
        return blocks(kind).stream()
                .filter(block -> block.factor().equals(factor))
                .mapToInt(ResultBlock::first)
                .findFirst()
                .orElse(size);
    }
}
