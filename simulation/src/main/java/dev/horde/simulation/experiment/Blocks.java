package dev.horde.simulation.experiment;

import dev.horde.simulation.graph.BlockDependence;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A division of a model and its data into blocks: one for each group of a stratum, and a last one for all that lacks
 * that index. Without a stratum there is only the last. The likelihood is a product over blocks that are independent,
 * so each can be filtered and fitted by itself.
 */
public final class Blocks {
    private final Experiment experiment;
    private final Optional<Stratum> stratum;

    public Blocks(Experiment experiment, Optional<Stratum> stratum) {
        this.experiment = experiment;
        this.stratum = stratum;
    }

    /** The blocks that the particle filter resamples separately. */
    public static Blocks ofFilter(Experiment experiment) {
        FilterSettings settings = experiment.get(ExperimentKeys.FILTER);
        return candidates(experiment).stream()
                .filter(blocks -> settings.findsBlocks()
                        && BlockCoupling.find(blocks, new BitSet()).isEmpty())
                .findFirst()
                .orElseGet(() -> new Blocks(experiment, settings.blocks()));
    }

    /** A division for each stratum that indexes observed series, those with the most groups first. */
    public static List<Blocks> candidates(Experiment experiment) {
        return experiment.data().series().stream()
                .flatMap(series -> series.family().strata().stream())
                .distinct()
                .filter(stratum -> stratum.size() > 1)
                .sorted(Comparator.comparingInt(stratum -> -stratum.size()))
                .map(stratum -> new Blocks(experiment, Optional.of(stratum)))
                .toList();
    }

    Experiment experiment() {
        return experiment;
    }

    public Optional<Stratum> stratum() {
        return stratum;
    }

    public int count() {
        return shared() + 1;
    }

    /** The block of all that lacks the stratum's index. */
    public int shared() {
        return stratum.map(Stratum::size).orElse(0);
    }

    /** The block of each element of a family, as they are listed. Of two indices over the stratum, the first decides. */
    private int[] ofList(Family family) {
        int[] listed = new int[family.size()];
        int[] positions = family.listPositions();
        int[] stored = ofStorage(family);
        for (int i = 0; i < listed.length; i++) {
            listed[positions[i]] = stored[i];
        }
        return listed;
    }

    private int[] ofStorage(Family family) {
        int index = stratum.map(family.strata()::indexOf).orElse(-1);
        return index < 0
                ? filled(family.size(), shared())
                : family.domain().coordinates(family.dimensions().get(index));
    }

    private static int[] filled(int length, int block) {
        int[] blocks = new int[length];
        Arrays.fill(blocks, block);
        return blocks;
    }

    /** The block of each of the data's series. */
    public int[] ofSeries() {
        Map<Family, int[]> byFamily = new HashMap<>();
        return experiment.data().series().stream()
                .mapToInt(series -> byFamily.computeIfAbsent(series.family(), this::ofList)[series.position()])
                .toArray();
    }

    /** The block of each of the model's parameters. */
    public int[] ofParameters() {
        return experiment.model().parameters().families().values().stream()
                .flatMapToInt(family -> IntStream.of(ofList(family)))
                .toArray();
    }

    /**
     * The block of each element of each compartment, in the order of storage. The model may be a lowered one. What
     * lowering has added, such as a counter or a stage, belongs where the flow into it comes from.
     */
    public int[][] ofCompartments(Model model) {
        int[][] blocks = model.compartments().stream()
                .map(compartment -> filled(compartment.domain().length(), shared()))
                .toArray(int[][]::new);
        if (stratum.isEmpty()) {
            return blocks;
        }
        int declared = 0;
        for (Symbol symbol : experiment.scope().symbols(Symbol.Role.COMPARTMENT)) {
            if (model.keepsArrays()) {
                blocks[declared++] = ofStorage(symbol.family());
            } else {
                for (int block : ofList(symbol.family())) {
                    blocks[declared++][0] = block;
                }
            }
        }
        // The links of a chain are listed in their order, so each stage has its block before it passes that on.
        for (Flow flow : model.flows()) {
            for (FlowTerm term : flow.productTerms()) {
                if (term.compartment() >= declared) {
                    int[] ofFlow = ofTerm(model, flow, firstTerm(flow), blocks);
                    int[] positions = positions(model, flow, term);
                    for (int i = 0; i < positions.length; i++) {
                        if (positions[i] >= 0 && ofFlow[i] != BlockDependence.NONE) {
                            blocks[term.compartment()][positions[i]] = ofFlow[i];
                        }
                    }
                }
            }
        }
        return blocks;
    }

    static FlowTerm firstTerm(Flow flow) {
        return flow.reactantTerms().isEmpty()
                ? flow.productTerms().get(0)
                : flow.reactantTerms().get(0);
    }

    /** For each element of a flow, the block of the compartment that a term means. */
    static int[] ofTerm(Model model, Flow flow, FlowTerm term, int[][] ofCompartments) {
        return IntStream.of(positions(model, flow, term))
                .map(position -> position < 0 ? BlockDependence.NONE : ofCompartments[term.compartment()][position])
                .toArray();
    }

    private static int[] positions(Model model, Flow flow, FlowTerm term) {
        return flow.domain()
                .positionsIn(model.compartments().get(term.compartment()).domain(), term.subscripts());
    }
}
