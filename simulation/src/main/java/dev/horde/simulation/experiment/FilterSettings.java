package dev.horde.simulation.experiment;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The settings of the particle filter, under the key {@code filter}.
 *
 * @param paths how many consecutive members are drawn from one filter
 * @param blocks the stratum whose groups are resampled separately, if the sweep names one
 * @param findsBlocks whether Horde looks for a stratum whose groups are independent, if none is named
 */
public record FilterSettings(int particles, int paths, Optional<Stratum> blocks, boolean findsBlocks) {
    static final FilterSettings DEFAULT = new FilterSettings(1000, 1, Optional.empty(), true);

    private static final int MAX_PARTICLES = 10_000_000;
    public static final int MAX_PATHS = 10_000;

    static FilterSettings read(SweepKeyInput input) {
        MappingNode keys = input.section().requireKnownKeys("filter", List.of("particles", "paths", "blocks"));
        if (!input.has(ExperimentKeys.DATA)) {
            input.node()
                    .ifPresent(
                            unused -> input.diagnostics().note("the sweep has no 'data', so 'filter' has no effect"));
            return DEFAULT;
        }
        Map<String, Stratum> strata = input.get(ExperimentKeys.MODEL).scope().strata();
        Optional<String> blocks = keys.find("blocks")
                .map(node -> node.scalar("the name of a stratum, or false")
                        .oneOf(
                                "a stratum, or false",
                                Stream.concat(strata.keySet().stream(), Stream.of("false"))
                                        .toList()));
        return new FilterSettings(
                keys.find("particles")
                        .map(n -> NumberReader.count(n, "particles", MAX_PARTICLES))
                        .orElse(DEFAULT.particles),
                keys.find("paths")
                        .map(n -> NumberReader.count(n, "paths", MAX_PATHS))
                        .orElse(DEFAULT.paths),
                blocks.map(strata::get),
                blocks.isEmpty());
    }

    /** The first member of the filter that a member is drawn from. */
    public int firstMemberOfFilter(int member) {
        return member - member % paths;
    }
}
