package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Carries a fit's observation noise into its fitted sweep. Each column becomes an entry of {@code observe}, and a fitted
 * noise level becomes a parameter that is drawn with the others. The sweep's own outputs and output times stay.
 */
final class FittedObservations {
    /** Times that differ by less than this fraction of a period are the same. */
    private static final double ROUND_OFF = 1e-7;

    private final FitSettings settings;
    private final PosteriorSample sample;
    private final UnusedNames names;
    private final String noiseLevel;

    /** The start and the output times. An incidence counts from each of these to the next. */
    private final double[] stops;

    private final List<String> carried = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private MappingNode file;

    /** The sample has the fitted parameters, and then the noise level if the method fits one. */
    FittedObservations(FitSettings settings, AlignedObservations observations, PosteriorSample sample) {
        this.settings = settings;
        file = settings.sweep.file().without(List.of(SweepKeys.FIT.name()));
        names = new UnusedNames(file);
        settings.observables.forEach(observable -> names.avoidWordsOf(observable.expression()));
        TimeGrid times = settings.sweep.experiment().times();
        stops = Stream.concat(Stream.of(times.start()), times.outputs().stream())
                .mapToDouble(time -> time)
                .distinct()
                .toArray();
        noiseLevel = names.take(settings.method.needsCounts() ? "noise_size" : "noise_sd", "fitted");
        List<String> parameters = new ArrayList<>(settings.fittedNames());
        if (sample.names().size() > parameters.size()) {
            MappingNode model = file.section("model");
            String estimate = NumberText.exact(sample.estimate()[parameters.size()]);
            file = file.with(
                    "model",
                    model.with("parameters", model.section("parameters").with(noiseLevel, estimate)));
            parameters.add(noiseLevel);
        }
        this.sample = new PosteriorSample(parameters, sample.estimate(), sample.draws());
        for (AlignedObservations.Column column : observations.columns()) {
            ObservationNoise.of(settings.method, column.observable()).ifPresent(noise -> carry(column, noise));
        }
    }

    Sweep sweep() {
        return FittedSweep.of(file, sample);
    }

    /** Returns a sentence that names the new outputs, if there are any. */
    List<String> summary() {
        return carried.isEmpty()
                ? List.of()
                : List.of("With observation noise, the fitted sweep reports " + String.join(", ", carried) + ".");
    }

    List<String> warnings() {
        return warnings;
    }

    private void carry(AlignedObservations.Column column, ObservationNoise noise) {
        String name = names.take(column.name(), "observed");
        String expression = column.observable().expression().text();
        boolean isChange = column.observable().isChange();
        Optional<String> incidence = isChange
                ? new IncidenceForm(settings.sweep)
                        .ofChangeIn(column.observable().expression())
                : Optional.empty();
        Optional<String> mean = !isChange
                ? Optional.of(expression)
                : incidence.filter(unused -> outputsSpanPeriods(column)).or(() -> delayedDifference(column));
        Optional<String> refusal = mean.flatMap(text -> add(name, distribution(noise, text)));
        if (mean.isPresent() && refusal.isEmpty()) {
            carried.add("the column '" + column.name() + "' as " + name);
            return;
        }
        String entry = "'" + name + ": " + distribution(noise, isChange ? incidence.orElse("MEAN") : expression)
                + "' under 'observe'";
        warnings.add("The fitted sweep does not report '" + column.name()
                + "' with its observation noise, so its bands are narrower than new observations would be. "
                + (isChange && (incidence.isEmpty() || !outputsSpanPeriods(column))
                        ? adviceOnChange(column, entry, incidence.isPresent())
                        : "It cannot take " + entry + ": " + refusal.orElseThrow() + "."));
    }

    /** Adds an entry to {@code observe}, or returns why the sweep or one of its engines refuses it. */
    private Optional<String> add(String name, String distribution) {
        MappingNode changed = file.with("observe", file.section("observe").with(name, distribution));
        try {
            var unused = SweepReader.of(changed);
        } catch (InvalidInputException e) {
            return Optional.of(e.diagnostics().stream()
                    .findFirst()
                    .map(diagnostic -> diagnostic.cause() + "; " + diagnostic.hint())
                    .orElse("it is invalid there"));
        }
        file = changed;
        return Optional.empty();
    }

    private String distribution(ObservationNoise noise, String mean) {
        String level =
                noise.givenSd().isPresent() ? NumberText.exact(noise.givenSd().getAsDouble()) : noiseLevel;
        return noise.distribution().label() + "(" + mean
                + (noise.distribution() == ObservationDistribution.POISSON ? "" : ", " + level) + ")";
    }

    /**
     * Returns the change over the column's period whatever the output times are. A delay makes the solver slower, and
     * only {@code ode} has one, so this is the second choice.
     */
    private Optional<String> delayedDifference(AlignedObservations.Column column) {
        if (!column.hasOnePeriod()) {
            return Optional.empty();
        }
        String expression = column.observable().expression().text();
        String difference = "(" + expression + ") - delay(" + expression + ", " + period(column) + ")";
        // The past is interpolated, so a change of 0 may come out slightly negative.
        return Optional.of(settings.method.needsCounts() ? "max(0, " + difference + ")" : difference);
    }

    /** Whether the time since the previous output is what the column's rows cover. */
    private boolean outputsSpanPeriods(AlignedObservations.Column column) {
        double period = column.readings().get(0).period();
        return column.hasOnePeriod()
                ? stops.length > 1
                        && IntStream.range(1, stops.length)
                                .allMatch(i -> Math.abs(stops[i] - stops[i - 1] - period) <= ROUND_OFF * period)
                : column.readings().stream().allMatch(this::liesBetweenOutputs);
    }

    private boolean liesBetweenOutputs(TimeSeriesTable.Observation reading) {
        double tolerance = ROUND_OFF * reading.period();
        int found = Arrays.binarySearch(stops, reading.time() - tolerance);
        int end = found < 0 ? -found - 1 : found;
        return end > 0
                && end < stops.length
                && stops[end] - reading.time() <= tolerance
                && Math.abs(stops[end] - stops[end - 1] - reading.period()) <= tolerance;
    }

    private String adviceOnChange(AlignedObservations.Column column, String entry, boolean hasIncidence) {
        String mean = hasIncidence
                ? "."
                : ", where MEAN is the change in "
                        + column.observable().expression().text() + " written with incidence(flow).";
        if (outputsSpanPeriods(column)) {
            return "Add " + entry + mean;
        }
        return (column.hasOnePeriod()
                        ? "Its rows cover " + period(column)
                                + " each, but an incidence counts since the previous output"
                                + " time. Under 'time', write 'every: " + period(column)
                                + "' and an end that is a whole number of those after the start."
                        : "Its rows cover periods of different lengths, and an incidence counts since the previous"
                                + " output time. Under 'time', list the ends of such periods under 'at'.")
                + " Then add " + entry + mean;
    }

    private static String period(AlignedObservations.Column column) {
        return NumberText.rounded(column.readings().get(0).period(), 12);
    }
}
