package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.variables.Variable;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.math.PiecewiseCubic;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The chart data of a model's inputs.
 *
 * @param lines the lines of each of the variables
 */
record InputCharts(VariableSelection variables, List<List<Line>> lines) {
    private static final int MAX_FAMILIES = 24;
    private static final int MAX_ELEMENTS = 400;
    private static final int MAX_LINES = 1_200;
    private static final int MAX_MEMBERS = 5;
    private static final int MAX_NUMBERS = 150_000;
    private static final int MIN_BINS = 16;
    private static final int MAX_BINS = 500;

    /** Stands for the scenario or the member of a line that is the same in all. */
    static final int ALL = -1;

    /** One element of an input in one scenario and member. */
    record Line(int scenario, int member, boolean steps, InputSampler.Points points) {
        Json toJson() {
            return new JsonObject()
                    .put("scenario", scenario)
                    .put("member", member)
                    .put("steps", steps)
                    .put("x", points.times())
                    .put("y", points.values());
        }
    }

    /** The parameters with which a line is drawn. */
    private record Setting(int scenario, int member, double[] parameters) {}

    /** An element of an input, and the settings in which it may differ. */
    private record Element(Input input, int index, List<Setting> settings) {}

    /** An input that depends on uncertain parameters is drawn for the first members of each scenario. */
    static InputCharts of(Sweep sweep, BitSet scenarios) {
        Experiment experiment = sweep.experiment();
        BitSet uncertain = new BitSet();
        experiment.uncertain().forEach(parameter -> uncertain.set(parameter.parameter()));
        return of(experiment, input -> {
            BitSet used = ExprTraversal.variables(VariableKind.PARAMETER, input.expressions());
            if (used.isEmpty()) {
                return List.of(new Setting(ALL, ALL, new double[0]));
            }
            List<List<Setting>> byScenario = scenarios.stream()
                    .mapToObj(scenario -> (used.intersects(uncertain)
                                    ? firstMembers(sweep, scenario)
                                    : Stream.of(new Setting(scenario, ALL, sweep.parameters(scenario))))
                            .toList())
                    .toList();
            return differ(byScenario, used)
                    ? byScenario.stream().flatMap(List::stream).toList()
                    : byScenario.get(0).stream()
                            .map(setting -> new Setting(ALL, setting.member, setting.parameters))
                            .toList();
        });
    }

    /** Whether the scenarios differ in the values of these parameters. */
    private static boolean differ(List<List<Setting>> byScenario, BitSet parameters) {
        Function<Setting, List<Double>> values = setting ->
                parameters.stream().mapToObj(i -> setting.parameters[i]).toList();
        return byScenario.stream()
                        .map(settings -> settings.stream().map(values).toList())
                        .distinct()
                        .count()
                > 1;
    }

    /** Returns the inputs of the one member that has these parameters. */
    static InputCharts ofMember(Experiment experiment, double[] parameters) {
        return of(experiment, input -> List.of(new Setting(ALL, ALL, parameters)));
    }

    private static Stream<Setting> firstMembers(Sweep sweep, int scenario) {
        ParameterSampler sampler;
        try {
            sampler = ParameterSampler.of(sweep.experiment(), sweep.parameters(scenario));
        } catch (InvalidInputException reportedByTheMembers) {
            return Stream.empty();
        }
        return IntStream.range(0, Math.min(MAX_MEMBERS, sweep.scenario(scenario).members()))
                .mapToObj(member -> {
                    double[] parameters = sweep.parameters(scenario);
                    sampler.draw(member, parameters);
                    return new Setting(scenario, member, parameters);
                });
    }

    private static InputCharts of(Experiment experiment, Function<Input, List<Setting>> settingsOf) {
        List<Variable> variables = new ArrayList<>();
        List<Element> elements = new ArrayList<>();
        int maxSettings = 1;
        for (Input input : experiment.model().inputs()) {
            List<Setting> settings = settingsOf.apply(input);
            maxSettings = Math.max(maxSettings, settings.size());
            variables.addAll(Variable.elementsOf(input.family()));
            IntStream.range(0, input.family().size())
                    .forEach(index -> elements.add(new Element(input, index, settings)));
        }
        int maxElements = Math.max(MAX_FAMILIES, Math.min(MAX_ELEMENTS, MAX_LINES / maxSettings));
        VariableSelection selection = VariableSelection.of(variables, MAX_FAMILIES, maxElements, "inputs");
        List<Element> shown =
                IntStream.of(selection.positions()).mapToObj(elements::get).toList();
        int lineCount =
                shown.stream().mapToInt(element -> element.settings.size()).sum();
        // A bin has up to four points of two numbers each.
        int bins = Math.max(MIN_BINS, Math.min(MAX_BINS, MAX_NUMBERS / 8 / Math.max(1, lineCount)));
        return new InputCharts(
                selection,
                shown.stream()
                        .map(element -> element.settings.stream()
                                .flatMap(setting -> line(element, setting, experiment.times(), bins).stream())
                                .toList())
                        .toList());
    }

    /** There is no line where the parameters make the input invalid. The members that fail for it report why. */
    private static Optional<Line> line(Element element, Setting setting, TimeGrid run, int bins) {
        Input input = element.input;
        try {
            return Optional.of(new Line(
                    setting.scenario,
                    setting.member,
                    input.between() == PiecewiseCubic.Interpolation.STEP,
                    InputSampler.sample(input.curve(element.index, setting.parameters, run), input, run, bins)));
        } catch (InvalidInputException invalid) {
            return Optional.empty();
        }
    }

    Json toJson() {
        return new JsonObject()
                .put("variables", variables.toJson())
                .put("lines", Json.array(lines, own -> Json.array(own, Line::toJson)));
    }
}
