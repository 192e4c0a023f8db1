package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Parser;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.math.KahanSum;
import java.util.List;
import java.util.Map;

/**
 * Decides from a model's text whether its families are kept as arrays. A small model is written out group by group, so
 * that its members can run side by side in vector lanes.
 */
public final class ExpandedSize {
    /** With more operations than this, the written-out code takes too long to reach its full speed. */
    private static final int MAX_OPERATIONS = 2500;

    private final Map<String, Stratum> strata;

    private ExpandedSize(Map<String, Stratum> strata) {
        this.strata = strata;
    }

    public static boolean isLarge(MappingNode model, Map<String, Stratum> strata) {
        ExpandedSize size = new ExpandedSize(strata);
        double operations = 0;
        for (String section :
                strata.isEmpty() ? List.<String>of() : List.of("compartments", "define", "flows", "equations")) {
            if (model.find(section).orElse(model) instanceof MappingNode entries && model.has(section)) {
                for (MappingNode.Entry entry : entries.entries()) {
                    operations += size.of(entry, section.equals("flows"));
                }
            }
        }
        return operations > MAX_OPERATIONS;
    }

    private double of(MappingNode.Entry entry, boolean isFlow) {
        double elements = 1;
        try {
            elements = IndexedName.combinations(entry.key(), strata);
            return entry.value() instanceof ScalarNode text
                    ? elements
                            * (2
                                    + of(
                                            isFlow
                                                    ? Parser.flow(text, name -> false)
                                                            .expression()
                                                    : Parser.expression(text, name -> false)))
                    : 3 * elements;
        } catch (InvalidInputException reportedWhenTheModelIsRead) {
            return 3 * elements;
        }
    }

    private double of(AstNode node) {
        if (node instanceof AstNode.Summation sum) {
            Stratum stratum = strata.get(sum.stratum());
            return (stratum == null ? 1 : stratum.size()) * of(sum.body());
        }
        List<AstNode> parts = node instanceof AstNode.Chain chain
                ? chain.operands()
                : node instanceof AstNode.Call call
                        ? call.args()
                        : node instanceof AstNode.Prefix prefix ? List.of(prefix.operand()) : List.of();
        return parts.isEmpty() ? 1 : KahanSum.of(parts.stream().mapToDouble(this::of));
    }
}
