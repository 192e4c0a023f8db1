package dev.horde.simulation.statistics;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The verdict on the {@link ChainDiagnostics} of named parameters, in sentences.
 *
 * @param maxRHat the largest R-hat that is accepted. For a few long chains, Vehtari and others recommend 1.01
 * @param minEss the smallest bulk or tail effective sample size that is accepted. They recommend 400
 */
public record Convergence(List<String> names, List<ChainDiagnostics> diagnostics, double maxRHat, double minEss) {
    private static final int MAX_NAMED = 3;

    public Convergence {
        if (names.size() != diagnostics.size()) {
            throw new IllegalArgumentException(
                    "each of " + names.size() + " names needs its diagnostics, but there are " + diagnostics.size());
        }
    }

    /** Whether every parameter is within the limits. One whose diagnostics are undefined is not. */
    public boolean isReached() {
        return undefined().isEmpty()
                && highRHats().isEmpty()
                && lowSampleSizes().isEmpty();
    }

    /** Returns a sentence with the worst R-hat and the worst effective sample size. */
    public String summary() {
        List<ChainDiagnostics> defined =
                diagnostics.stream().filter(ChainDiagnostics::isDefined).toList();
        if (defined.isEmpty()) {
            return "R-hat and the effective sample size cannot be computed.";
        }
        double rHat = defined.stream().mapToDouble(ChainDiagnostics::rHat).max().orElseThrow();
        double ess = defined.stream().mapToDouble(Convergence::ess).min().orElseThrow();
        return "The largest R-hat is " + rHatText(rHat) + " (the limit is " + rHatText(maxRHat)
                + "), and the smallest effective sample size is " + essText(ess) + ".";
    }

    /**
     * Returns a warning that names the worst parameters, unless the chains have converged.
     *
     * @param advice whole sentences that say what to do
     */
    public Optional<String> warning(String advice) {
        if (isReached()) {
            return Optional.empty();
        }
        List<String> sentences = new ArrayList<>();
        sentences.add(
                highRHats().isEmpty() && undefined().isEmpty()
                        ? "The chains are too short to show that they have converged, so the intervals are imprecise."
                        : "The chains have not converged, so the intervals and the draws cannot be trusted.");
        if (!highRHats().isEmpty()) {
            sentences.add("R-hat is above " + rHatText(maxRHat) + " for "
                    + listed(
                            highRHats(), i -> " (" + rHatText(diagnostics.get(i).rHat()) + ")") + ".");
        }
        if (!lowSampleSizes().isEmpty()) {
            sentences.add("The effective sample size is below " + essText(minEss) + " for "
                    + listed(lowSampleSizes(), i -> " (" + essText(ess(diagnostics.get(i))) + ")") + ".");
        }
        if (!undefined().isEmpty()) {
            sentences.add("The draws of " + listed(undefined(), i -> "") + " never change, or are too few to judge.");
        }
        sentences.add(advice);
        return Optional.of(String.join(" ", sentences));
    }

    private List<Integer> undefined() {
        return IntStream.range(0, names.size())
                .filter(i -> !diagnostics.get(i).isDefined())
                .boxed()
                .toList();
    }

    private List<Integer> highRHats() {
        return IntStream.range(0, names.size())
                .filter(i -> diagnostics.get(i).rHat() > maxRHat)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -diagnostics.get(i).rHat()))
                .toList();
    }

    private List<Integer> lowSampleSizes() {
        return IntStream.range(0, names.size())
                .filter(i -> ess(diagnostics.get(i)) < minEss)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> ess(diagnostics.get(i))))
                .toList();
    }

    /** Names the first few parameters, each with its detail, and counts the others. */
    private String listed(List<Integer> parameters, IntFunction<String> detail) {
        List<String> items = new ArrayList<>();
        parameters.stream().limit(MAX_NAMED).forEach(i -> items.add(names.get(i) + detail.apply(i)));
        if (parameters.size() > MAX_NAMED) {
            items.add(NumberText.counted(parameters.size() - MAX_NAMED, "other"));
        }
        String last = items.remove(items.size() - 1);
        return items.isEmpty() ? last : String.join(", ", items) + " and " + last;
    }

    private static double ess(ChainDiagnostics one) {
        return one.tailEss() < one.bulkEss() ? one.tailEss() : one.bulkEss();
    }

    private static String rHatText(double rHat) {
        return Double.isInfinite(rHat) ? "infinite" : String.format(Locale.ROOT, "%.3f", rHat);
    }

    private static String essText(double ess) {
        return NumberText.grouped(Math.floor(ess));
    }
}
