package dev.horde.client.internal;

import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import dev.horde.simulation.statistics.ScenarioWarning;
import java.util.List;

/**
 * Converts a scenario's warnings to Avro blocks and back. The schema is frozen, so a warning is a block of the kind
 * {@code OTHER}, which earlier readers skip. docs/topics.md gives its fields.
 */
final class WarningBlockCodec {
    private static final String FACTOR_PREFIX = "WARNING:";

    /** No result value has this index. */
    private static final int NO_CELL = -1;

    private WarningBlockCodec() {}

    static void pack(List<ScenarioWarning> warnings, BlockPacker packer) {
        for (ScenarioWarning warning : warnings) {
            String factor = FACTOR_PREFIX + warning.kind();
            packer.add(
                    1,
                    1,
                    warning.detail() + factor,
                    (offset, length) -> new Block(
                            BlockKind.OTHER,
                            BlockPacker.truncateName(warning.detail()),
                            factor,
                            NO_CELL,
                            0,
                            List.of(),
                            List.of(warning.members()),
                            List.of((double) warning.firstMember()),
                            List.of(),
                            List.of(),
                            List.of(),
                            List.of(),
                            List.of()));
        }
    }

    static List<ScenarioWarning> unpack(List<Block> blocks) {
        return blocks.stream()
                .filter(block -> block.getKind() == BlockKind.OTHER
                        && block.getFactor().startsWith(FACTOR_PREFIX)
                        && !block.getMembers().isEmpty()
                        && !block.getMean().isEmpty())
                .map(block -> new ScenarioWarning(
                        block.getFactor().substring(FACTOR_PREFIX.length()),
                        block.getMembers().get(0),
                        block.getMean().get(0).intValue(),
                        block.getName()))
                .toList();
    }
}
