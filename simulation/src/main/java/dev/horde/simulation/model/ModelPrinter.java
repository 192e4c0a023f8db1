package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprPrinter;
import dev.horde.simulation.expression.Op;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints a model as it was understood, in words and equations. */
public final class ModelPrinter {
    private final Model model;
    private final OutputSpec outputSpec;
    private final List<String> positionNames;
    private final Map<Expr, String> defined = new HashMap<>();
    private final ExprPrinter printer = new ExprPrinter(this::name);

    /** {@code positionNames} are the names of x, y and the regions. */
    public ModelPrinter(Model model, OutputSpec outputSpec, List<String> positionNames) {
        this.positionNames = positionNames;
        this.model = model;
        this.outputSpec = outputSpec;
        model.definitions().stream()
                .filter(d -> d.expr().op().arity() > 0)
                .forEach(d -> defined.putIfAbsent(d.expr(), d.name()));
    }

    /** Returns the lines of each section, keyed by heading. Empty sections are left out. */
    public Map<String, List<String>> sections() {
        Map<String, List<String>> sections = new LinkedHashMap<>();
        sections.put(
                "Start",
                model.compartments().stream()
                        .map(c -> c.name() + " = " + printer.print(c.initialValue()))
                        .toList());
        sections.put("Inputs", model.inputs().stream().map(Input::describe).toList());
        sections.put("Definitions", equalities(model.definitions()));
        sections.put(
                "Flows",
                model.flows().stream()
                        .filter(flow ->
                                !flow.reactants().isEmpty() || !flow.products().isEmpty())
                        .map(this::flow)
                        .toList());
        sections.put("Equations", equations());
        sections.put(
                "Noise",
                Stream.concat(
                                model.flows().stream()
                                        .filter(flow -> !flow.noise().is(0))
                                        .map(flow -> flow.name() + " is multiplied by white noise of intensity "
                                                + printer.print(flow.noise())),
                                model.diffusions().stream()
                                        .map(diffusion -> "d"
                                                + model.compartments()
                                                        .get(diffusion.compartment())
                                                        .name() + " += (" + printer.print(diffusion.rate()) + ") dW"))
                        .toList());
        sections.put("Events", model.events().stream().map(this::event).toList());
        sections.put(
                "Observations",
                outputSpec.observations().stream()
                        .map(observation -> observation.family().name() + " ~ "
                                + call(observation.distribution().label(), observation.arguments()))
                        .toList());
        sections.put("Outputs", equalities(outputSpec.outputs()));
        sections.put("Metrics", equalities(outputSpec.metrics()));
        sections.put("Given", outputSpec.given().is(1) ? List.of() : List.of(printer.print(outputSpec.given())));
        sections.values().removeIf(List::isEmpty);
        return sections;
    }

    public String print(Expr expr) {
        return printer.print(expr);
    }

    /**
     * A flow with a duration has no term in an ordinary differential equation, so only the model's own equations show
     * then.
     */
    private List<String> equations() {
        if (!model.compartmentsWithDuration().isEmpty()) {
            return model.equations().stream()
                    .map(equation -> "d"
                            + model.compartments().get(equation.compartment()).name() + "/dt += "
                            + printer.print(equation.rate()))
                    .toList();
        }
        List<Expr> derivatives = model.derivatives();
        return IntStream.range(0, derivatives.size())
                .mapToObj(i -> "d" + model.compartments().get(i).name() + "/dt = " + printer.print(derivatives.get(i)))
                .toList();
    }

    private List<String> equalities(List<NamedExpr> all) {
        return all.stream()
                .map(named -> {
                    String text = printer.print(named.expr());
                    return text.equals(named.name()) ? text : named.name() + " = " + text;
                })
                .toList();
    }

    private String flow(Flow flow) {
        return flow.name() + ": " + (side(flow.reactants()) + " -> " + side(flow.products())).strip()
                + flow.duration()
                        .map(duration -> " after "
                                + (duration.kind() == Duration.Kind.FIXED
                                        ? printer.print(duration.arguments().get(0))
                                        : call(duration.label(), duration.arguments())))
                        .orElseGet(() -> " @ " + printer.print(flow.rate()));
    }

    private String call(String name, List<Expr> arguments) {
        return arguments.stream().map(printer::print).collect(Collectors.joining(", ", name + "(", ")"));
    }

    private String side(Map<Integer, Double> amounts) {
        return amounts.entrySet().stream()
                .map(a -> (a.getValue() == 1 ? "" : NumberText.exact(a.getValue()) + " ")
                        + model.compartments().get(a.getKey()).name())
                .collect(Collectors.joining(" + "));
    }

    private String event(Event event) {
        Event.Timing timing = event.timing();
        String when = event.times().isEmpty()
                ? event.repetition().map(this::repetition).orElseGet(() -> "when " + printer.print(event.condition()))
                : event.times().stream().map(printer::print).collect(Collectors.joining(", ", "at ", ""));
        return (timing.once() ? "once, " : "") + when
                + (timing.atStart() ? "" : ", but not at the start")
                + (timing.remembered().isEmpty() ? "" : ", remembering " + assignments(timing.remembered()))
                + (timing.delay().is(0) ? "" : ", after " + printer.print(timing.delay()))
                + (timing.persistent() ? "" : ", if it still holds")
                + timing.priority()
                        .map(priority -> ", with priority " + printer.print(priority))
                        .orElse("")
                + ": " + assignments(event.assignments());
    }

    private String repetition(Repetition repeats) {
        return "every " + printer.print(repeats.every()) + " from " + printer.print(repeats.from())
                + (repeats.until().is(Double.POSITIVE_INFINITY) ? "" : " until " + printer.print(repeats.until()));
    }

    private String assignments(List<Event.Assignment> all) {
        return all.stream()
                .map(a -> printer.print(a.target()) + " = " + printer.print(a.value()))
                .collect(Collectors.joining(", "));
    }

    private Optional<String> name(Expr node) {
        if (node.op() != Op.VARIABLE) {
            return Optional.ofNullable(defined.get(node));
        }
        return Optional.of(
                switch (node.kind()) {
                    case TIME, PAST -> "t";
                    case STATE -> model.compartments().get(node.index()).name();
                    case PARAMETER -> model.parameters().get(node.index()).name();
                    case INPUT ->
                        model.inputs().stream()
                                .filter(input -> input.has(node.index()))
                                .map(input -> input.family().names().get(node.index() - input.first()))
                                .findFirst()
                                .orElseThrow();
                    case OBSERVED ->
                        outputSpec.observations().get(node.index()).family().name();
                    case CUMULATIVE, INCIDENCE ->
                        node.kind().name().toLowerCase(Locale.ROOT) + "("
                                + model.flows().get(node.index()).name() + ")";
                    case FUNCTIONAL -> {
                        OutputSpec.TrajectoryFunctional functional =
                                outputSpec.functionals().get(node.index());
                        if (functional.type() == OutputSpec.Type.LOG_LIKELIHOOD) {
                            yield OutputSpec.LOG_LIKELIHOOD;
                        }
                        yield functional.type().name().toLowerCase(Locale.ROOT) + "("
                                + printer.print(functional.argument()) + ")";
                    }
                    case SPATIAL -> positionNames.get(node.index());
                    case OUTPUT, REGISTER, ARRAY_ELEMENT, UNIFORM ->
                        throw new IllegalArgumentException("a model has no kernel variables");
                });
    }
}
