package dev.horde.client.internal;

import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.MemberColumns;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.RetainedMembers;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Converts retained members to Avro blocks and back. There is one block for each column, with a value for each member.
 */
final class MemberBlockCodec {
    private MemberBlockCodec() {}

    static void pack(RetainedMembers retained, Experiment experiment, BlockPacker packer) {
        List<String> columns = MemberColumns.of(experiment).names();
        for (int column = 0; column < retained.members().width(); column++) {
            pack(
                    BlockKind.MEMBERS,
                    columns.get(column),
                    List.of(),
                    column,
                    retained.members().rows(),
                    packer);
        }
        List<String> outputs = experiment.outputSpec().outputNames();
        for (int index = 0; index < retained.trajectories().width(); index++) {
            pack(
                    BlockKind.TRAJECTORIES,
                    outputs.get(index % outputs.size()),
                    List.of(experiment.times().outputs().get(index / outputs.size())),
                    index,
                    retained.trajectories().rows(),
                    packer);
        }
    }

    private static void pack(
            BlockKind kind,
            String name,
            List<Double> times,
            int column,
            List<RankedMembers.Row> rows,
            BlockPacker packer) {
        packer.add(rows.size(), 1, name, (offset, length) -> {
            List<RankedMembers.Row> slice = rows.subList(offset, offset + length);
            return new Block(
                    kind,
                    BlockPacker.truncateName(name),
                    "",
                    column,
                    offset,
                    times,
                    slice.stream().map(RankedMembers.Row::member).toList(),
                    slice.stream().map(row -> row.values()[column]).toList(),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of());
        });
    }

    static boolean isMemberBlock(Block block) {
        return block.getKind() == BlockKind.MEMBERS || block.getKind() == BlockKind.TRAJECTORIES;
    }

    static RetainedMembers unpack(List<Block> blocks) {
        return new RetainedMembers(rows(blocks, BlockKind.MEMBERS), rows(blocks, BlockKind.TRAJECTORIES));
    }

    private static RankedMembers rows(List<Block> all, BlockKind kind) {
        List<Block> blocks =
                all.stream().filter(block -> block.getKind() == kind).toList();
        int width = blocks.stream().mapToInt(block -> block.getCell() + 1).max().orElse(0);
        Map<Integer, RankedMembers.Row> rows = new TreeMap<>();
        for (Block block : blocks) {
            for (int i = 0; i < block.getMembers().size(); i++) {
                int member = block.getMembers().get(i);
                rows.computeIfAbsent(
                                        block.getOffset() + i,
                                        position -> new RankedMembers.Row(member, position, new double[width]))
                                .values()[block.getCell()] =
                        block.getMean().get(i);
            }
        }
        return new RankedMembers(rows.size(), List.copyOf(rows.values()));
    }
}
