package dev.horde.simulation.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.NumberReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a sweep file. Throws a {@link InvalidInputException} with all the mistakes that it can find. */
public final class SweepReader {
    public static final List<String> KEYS = List.of(
            "name",
            "model",
            "set",
            "engine",
            "time",
            "cases",
            "sweep",
            "design",
            "uncertain",
            "members",
            "seed",
            "outputs",
            "metrics",
            "quantiles",
            "precision",
            "baseline",
            "sensitivity",
            "keep",
            "fit",
            "trial",
            "stability",
            "ode",
            "ssa",
            "tau-leap",
            "space",
            "fields",
            "pde",
            "agents",
            "version",
            "$schema");
    public static final String ONE_MEMBER =
            "the sweep is random but has one member; add 'members: 1000', or --members, for statistics";

    /** The keys that say which scenarios there are, and that a worker therefore does not need. */
    static final List<String> ABOUT_SCENARIOS =
            List.of("name", "engine", "cases", "sweep", "design", "members", "version", "fit", "stability");

    /** Scenarios and members that are tried before a run; a bad start among the rest fails its own member. */
    private static final int SCENARIOS_CHECKED = 20_000;

    private static final int MEMBERS_CHECKED = 8;
    private static final int QUANTILE_VALUES_IN_A_CELL = 1024;

    private final DiagnosticCollector diagnostics = new DiagnosticCollector();

    private SweepReader() {}

    public static Sweep read(Path file, Overrides overrides) {
        SweepReader reader = new SweepReader();
        String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
        return reader.read(
                () -> TextFiles.read(file, new Source(file.toString(), "").start(), reader.diagnostics),
                name,
                file,
                overrides);
    }

    /** A text that stands alone: it may name no file. */
    public static Sweep parse(String name, String text) {
        return parse(name, text.getBytes(UTF_8));
    }

    public static Sweep parse(String name, byte[] text) {
        SweepReader reader = new SweepReader();
        return reader.read(() -> TextFiles.decode(name, text, reader.diagnostics), name, null, Overrides.NONE);
    }

    /** A tree that was made from another sweep's {@link Sweep#file}. */
    public static Sweep of(MappingNode file) {
        SweepReader reader = new SweepReader();
        return reader.checked(() -> file);
    }

    private Sweep read(Supplier<Source> source, String name, @Nullable Path path, Overrides overrides) {
        return checked(() -> standAlone(source.get(), name, path, overrides));
    }

    private Sweep checked(Supplier<MappingNode> file) {
        Optional<Sweep> sweep = diagnostics.attempt(() -> Optional.of(sweep(file.get())), Optional.empty());
        diagnostics.throwIfAny();
        return sweep.orElseThrow();
    }

    private MappingNode standAlone(Source source, String name, @Nullable Path path, Overrides overrides) {
        MappingNode written = YamlReader.read(source, diagnostics).mapping("a sweep, with the keys 'model' and 'time'");
        if (written.has("compartments") && !written.has("model")) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    written.span(),
                    "this is a model, not a sweep",
                    "put it under 'model:' in a sweep file, or name it there by its path, and add 'time'");
        }
        diagnostics.attempt(() -> {
            written.requireKnownKeys("a sweep file", KEYS);
        });
        written.find("version")
                .map(version -> version.scalar("a version").text())
                .filter(version -> !version.equals(Version.NUMBER))
                .ifPresent(version -> diagnostics.note("this file was written by Horde " + version + "; "
                        + Version.NUMBER + " may give other last digits"));
        MappingNode file = overrides
                .apply(new FileInliner(path, diagnostics).sweep(written), diagnostics)
                .without(List.of("$schema"));
        return (file.has("name") ? file : file.with("name", name.isBlank() ? "sweep" : name))
                .with("version", Version.NUMBER);
    }

    private Sweep sweep(MappingNode file) {
        ExperimentReader shared = new ExperimentReader(file, diagnostics);
        List<Engine> engines = diagnostics.attempt(() -> engines(file), List.of());
        List<Sweep.Case> cases = diagnostics.attempt(() -> cases(file.section("cases"), shared), List.of());
        diagnostics.attempt(() -> file.find("baseline").ifPresent(name -> checkBaseline(name, file.section("cases"))));
        List<Axis> axes = axes(file, shared);
        int members = diagnostics.attempt(
                () -> file.find("members")
                        .map(n -> NumberReader.count(n, "members", Limits.MEMBERS))
                        .orElse(1),
                1);
        if (file.has("precision")) {
            diagnostics.attempt(() -> {
                file.require("members", "100000");
            });
        }
        String name = diagnostics.attempt(
                () -> file.require("name", "").scalar("a name").text(), "");
        Experiment experiment = shared.experiment(varied(cases, axes));
        checkSize(file, experiment, (double) engines.size() * cases.size() * countPoints(axes), members);
        List<Sweep.Prepared> prepared = new ArrayList<>();
        engines.forEach(engine -> diagnostics.attempt(() -> {
            prepared.add(new Sweep.Prepared(
                    engine,
                    FitStageSpec.around(engine.prepare(engine.restrict(experiment)), engine.restrict(experiment))));
        }));
        diagnostics.throwIfAny();
        if (!file.has("members")
                && (!experiment.uncertain().isEmpty() || engines.stream().anyMatch(Engine::isRandom))) {
            diagnostics.note(ONE_MEMBER);
        }
        Sweep sweep = new Sweep(
                name,
                file.with("seed", String.valueOf(experiment.seed())),
                experiment,
                prepared,
                cases,
                axes,
                members,
                diagnostics.notes());
        checkScenarios(sweep, members);
        InvalidInputException.throwIfAbove(
                sweep.text().getBytes(UTF_8).length,
                Limits.FILE_BYTES,
                "bytes, with its files in place,",
                file.span(),
                "use smaller tables");
        return sweep;
    }

    private static List<Engine> engines(MappingNode file) {
        Node node = file.find("engine").orElse(new ScalarNode("ode", file.span()));
        if (node.items().isEmpty()) {
            throw node.unexpected("an engine");
        }
        return node.items().stream()
                .map(item -> EngineRegistry.named(item.scalar("an engine")))
                .distinct()
                .toList();
    }

    private List<Sweep.Case> cases(MappingNode cases, ExperimentReader shared) {
        if (cases.entries().isEmpty()) {
            return List.of(new Sweep.Case(null, Map.of()));
        }
        return cases.entries().stream()
                .map(entry -> new Sweep.Case(
                        entry.name(),
                        diagnostics.attempt(
                                () -> shared.values(entry.value().mapping("parameter values such as {beta: 0.1}")),
                                Map.of())))
                .toList();
    }

    private static void checkBaseline(Node name, MappingNode cases) {
        if (cases.entries().size() < 2) {
            throw name.invalid("a baseline needs other cases to be compared with", "list at least two under 'cases'");
        }
        name.scalar("a case's name").oneOf("one of the cases", cases.keys());
    }

    private List<Axis> axes(MappingNode file, ExperimentReader shared) {
        AxisReader reader = new AxisReader(shared);
        List<Axis> axes = new ArrayList<>();
        Consumer<Supplier<Axis>> add = axis -> diagnostics.attempt(() -> {
            axes.add(axis.get());
            refuseTooManyScenarios(file, countPoints(axes));
        });
        if (file.has("design")) {
            add.accept(() -> reader.design(file.section("design")));
        }
        diagnostics.attempt(
                () -> file.section("sweep").entries().forEach(entry -> add.accept(() -> reader.axis(entry))));
        return axes;
    }

    /** The count is a double, since it may be far over the limit. */
    private static double countPoints(List<Axis> axes) {
        double points = 1;
        for (Axis axis : axes) {
            points *= axis.size();
        }
        return points;
    }

    private Set<Integer> varied(List<Sweep.Case> cases, List<Axis> axes) {
        Set<Integer> varied = new TreeSet<>();
        cases.forEach(c -> varied.addAll(c.values().keySet()));
        for (Axis.Column column :
                axes.stream().flatMap(axis -> axis.columns().stream()).toList()) {
            if (!Collections.disjoint(varied, column.parameters())) {
                diagnostics.add(
                        ErrorCode.NAME_CLASH,
                        column.key().span(),
                        "'" + column.label()
                                + "' is swept here, but also gets values from a case, a design or another axis",
                        "give it values in one place");
            }
            varied.addAll(column.parameters());
        }
        return varied;
    }

    private static void checkSize(MappingNode file, Experiment experiment, double scenarios, int members) {
        refuseTooManyScenarios(file, scenarios);
        InvalidInputException.throwIfAbove(
                scenarios * ResultLayout.count(experiment),
                Limits.SWEEP_VALUES,
                "output cells in all",
                file.find("time").orElse(file).span(),
                "ask for fewer outputs, times or scenarios");
        BatchSizing.refuseKeepingTooMuch(experiment, members);
        if (!experiment.quantiles().isEmpty()) {
            InvalidInputException.throwIfAbove(
                    (double) experiment.outputValueCount() * Math.min(members, QUANTILE_VALUES_IN_A_CELL),
                    Limits.QUANTILE_VALUES,
                    "values kept for quantiles",
                    file.require("quantiles", "").span(),
                    "ask for fewer outputs or times");
        }
    }

    private static void refuseTooManyScenarios(MappingNode file, double scenarios) {
        InvalidInputException.throwIfAbove(
                scenarios,
                Limits.SCENARIOS,
                "scenarios",
                file.find("sweep").or(() -> file.find("design")).orElse(file).span(),
                "use fewer values, or sample them with a design");
    }

    /** Tries the starts and distributions of scenarios spread over the whole sweep, the last included. */
    private void checkScenarios(Sweep sweep, int members) {
        Experiment experiment = sweep.experiment();
        int each = sweep.size() / sweep.engines().size();
        double cost = experiment.model().parameters().size() / 20.0
                + IntStream.range(0, sweep.engines().size())
                        .mapToDouble(
                                e -> sweep.prepared(e * each).preparedEngine().checkCost())
                        .max()
                        .orElse(1);
        int tried = Math.min(each, Math.max(2, (int) (SCENARIOS_CHECKED / cost)));
        for (int i = 0; i < tried * sweep.engines().size(); i++) {
            int index = i / tried * each + (int) ((each - 1L) * (i % tried) / Math.max(1, tried - 1));
            double[] parameters = sweep.parameters(index);
            ParameterSampler sampler = ParameterSampler.of(experiment, parameters);

            // A start that fails only now and then is the ensemble's own business, and is counted there.
            int drawn = experiment.uncertain().isEmpty() ? 1 : Math.min(members, MEMBERS_CHECKED);
            InvalidInputException invalidInput = null;
            int refused = 0;
            for (int member = 0; member < drawn && refused == member; member++) {
                sampler.draw(member, parameters);
                try {
                    sweep.prepared(index).preparedEngine().check(parameters);
                } catch (InvalidInputException e) {
                    invalidInput = e;
                    refused++;
                }
            }
            if (invalidInput != null && refused == drawn) {
                throw invalidInput;
            }
        }
    }
}
