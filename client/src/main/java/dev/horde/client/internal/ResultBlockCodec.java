package dev.horde.client.internal;

import dev.horde.client.error.HordeException;
import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Converts the statistics of each {@link ResultBlock} to Avro blocks and back.
 *
 * <p>The schema's list of kinds is frozen. A kind that it lacks is sent as {@code OTHER}, and its own name is put in
 * front of its factor, with a colon. Horde itself finds each block in the layout by its first index, whatever its kind.
 */
final class ResultBlockCodec {
    /** The measures, in the order of a block's arrays. */
    private static final List<Measure> MEASURES =
            List.of(Measure.MEAN, Measure.SD, Measure.SE, Measure.MIN, Measure.MAX);

    private static final List<Measure> MEAN_AND_SD = List.of(Measure.MEAN, Measure.SD);

    private ResultBlockCodec() {}

    static void pack(ScenarioStatistics statistics, ResultLayout layout, BlockPacker packer) {
        int quantiles = layout.experiment().quantiles().size();
        for (ResultBlock block : layout.blocks()) {
            // An upper bound on the numbers for each value: its time, its measures and its quantiles.
            int numbers = block.kind().storage() == ResultKind.Storage.MEAN_AND_SD && !block.hasTimeForEachValue()
                    ? MEAN_AND_SD.size()
                    : 1 + MEASURES.size() + quantiles;
            packer.add(
                    block.length(),
                    numbers,
                    block.name() + factor(block),
                    (offset, length) -> encode(block, offset, length, quantiles, statistics));
        }
    }

    /** The blocks must be in the order in which they were packed. Unknown kinds that the layout lacks are skipped. */
    static void unpack(List<Block> blocks, ResultLayout layout, ScenarioStatistics statistics) {
        Optional<ResultBlock> target = Optional.empty();
        for (Block block : blocks) {
            if (MemberBlockCodec.isMemberBlock(block)) {
                continue;
            }
            // A block with an offset continues the one before it.
            if (block.getOffset() == 0) {
                target = layout.blockStartingAt(block.getCell())
                        .filter(found -> avroKind(found.kind()) == block.getKind());
            }
            if (target.isPresent()) {
                decode(block, target.get(), statistics);
            } else if (block.getKind() != BlockKind.OTHER) {
                throw new HordeException("A result has values of '" + Diagnostic.sanitize(block.getName())
                        + "' that its sweep does not ask for. It may have been written by another program.");
            }
        }
    }

    private static BlockKind avroKind(ResultKind kind) {
        return BlockKind.getClassSchema().hasEnumSymbol(kind.name()) ? BlockKind.valueOf(kind.name()) : BlockKind.OTHER;
    }

    private static String factor(ResultBlock block) {
        return avroKind(block.kind()) == BlockKind.OTHER ? block.kind().name() + ":" + block.factor() : block.factor();
    }

    private static Block encode(
            ResultBlock block, int offset, int length, int quantiles, ScenarioStatistics statistics) {
        ResultKind.Storage storage = block.kind().storage();
        List<Integer> counts = new ArrayList<>(length);
        for (int i = 0; i < length; i++) {
            counts.add(statistics.count(block.index(offset + i)));
        }
        Function<IntToDoubleFunction, List<Double>> column = value -> {
            List<Double> values = new ArrayList<>(length);
            for (int i = 0; i < length; i++) {
                values.add(value.applyAsDouble(block.index(offset + i)));
            }
            return values;
        };
        Function<Measure, List<Double>> array =
                measure -> storage == ResultKind.Storage.MEAN_AND_SD && !MEAN_AND_SD.contains(measure)
                        ? List.of()
                        : column.apply(index -> statistics.get(index, measure));
        return new Block(
                avroKind(block.kind()),
                BlockPacker.truncateName(block.name()),
                BlockPacker.truncateName(factor(block)),
                block.index(offset),
                offset,
                block.hasTimeForEachValue() ? block.times().subList(offset, offset + length) : block.times(),
                counts,
                array.apply(Measure.MEAN),
                array.apply(Measure.SD),
                array.apply(Measure.SE),
                array.apply(Measure.MIN),
                array.apply(Measure.MAX),
                IntStream.range(0, storage == ResultKind.Storage.WITH_QUANTILES ? quantiles : 0)
                        .mapToObj(q -> column.apply(index -> statistics.quantile(index, q)))
                        .toList());
    }

    private static void decode(Block block, ResultBlock target, ScenarioStatistics statistics) {
        List<List<Double>> arrays =
                List.of(block.getMean(), block.getSd(), block.getSe(), block.getMin(), block.getMax());
        for (int i = 0; i < block.getMembers().size(); i++) {
            int index = target.index(block.getOffset() + i);
            for (int m = 0; m < arrays.size(); m++) {
                if (!arrays.get(m).isEmpty()) {
                    statistics.set(
                            index,
                            block.getMembers().get(i),
                            MEASURES.get(m),
                            arrays.get(m).get(i));
                }
            }
            for (int q = 0; q < block.getQuantiles().size(); q++) {
                statistics.setQuantile(index, q, block.getQuantiles().get(q).get(i));
            }
        }
    }
}
