package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The settings in a sweep's {@code pde} section. {@code step} is the step size of Euler's method, or the maximum step
 * size of the default method.
 */
record PdeSettings(
        SpatialDomain space,
        Mesh mesh,
        Map<Integer, Diffusion> diffusion,
        boolean euler,
        double step,
        Span stepSpan,
        double rtol,
        int maxSteps) {
    record Diffusion(Expr coefficient, Span span) {}

    private static final int DEFAULT_CELLS = 100;
    private static final int DEFAULT_MAX_STEPS = 1_000_000;
    private static final int MAX_STEPS = 1_000_000_000;
    /** The limit on the number of cells times the number of compartments. */
    private static final int MAX_VALUES = 40_000_000;

    static PdeSettings read(MappingNode pde, Experiment experiment) {
        pde.requireKnownKeys("pde", List.of("cells", "diffusion", "method", "step", "max_step", "rtol", "max_steps"));
        SpatialDomain space = experiment.requireSpace();
        if (space.walls() == SpatialDomain.Walls.NONE) {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    space.span(),
                    "pde needs walls, since its grid ends at them",
                    "make the walls closed or periodic");
        }
        Mesh mesh =
                pde.find("cells").map(cells -> Mesh.read(cells, space)).orElseGet(() -> Mesh.of(space, DEFAULT_CELLS));
        Span cells = pde.find("cells").orElse(pde).span();
        InvalidInputException.throwIfAbove(
                new GridLayout(mesh).planeSize()
                        * (double) experiment.model().compartments().size(),
                MAX_VALUES,
                "cells, over all compartments,",
                cells,
                "use a coarser grid");
        InvalidInputException.throwIfAbove(
                new GridLayout(mesh).planeSize(),
                RegisterLayout.MAX_LANES,
                "cells, with the padding of short rows,",
                cells,
                "make x the longer side");
        Scope names = experiment.scope();
        Map<Integer, Diffusion> diffusion = new TreeMap<>();
        for (MappingNode.Entry entry : pde.section("diffusion").entries()) {
            names.select(entry.key(), entry.value(), Symbol.Role.COMPARTMENT)
                    .forEach((compartment, element) -> diffusion.put(
                            compartment,
                            new Diffusion(
                                    names.resolve(
                                            element.value(),
                                            element.bindings(),
                                            "parameters, x, y and regions",
                                            VariableKind.PARAMETER,
                                            VariableKind.SPATIAL),
                                    element.value().span())));
        }
        boolean euler = pde.find("method")
                .map(n -> n.scalar("a method")
                        .oneOf("a method of pde", List.of("auto", "euler"))
                        .equals("euler"))
                .orElse(false);
        if (!euler && pde.has("step")) {
            throw pde.require("step", "")
                    .invalid("the default method picks its own steps", "add 'method: euler', or write 'max_step'");
        }
        Optional<Node> given = euler ? Optional.of(pde.require("step", "0.01")) : pde.find("max_step");
        double span = experiment.times().span();
        double step = given.map(n -> NumberReader.positive(n, "the step")).orElse(span / 20);
        InvalidInputException.throwIfAbove(
                Math.ceil(span / step), MAX_STEPS, "steps", given.orElse(pde).span(), "take longer steps");
        return new PdeSettings(
                space,
                mesh,
                diffusion,
                euler,
                step,
                given.orElse(pde).span(),
                pde.find("rtol")
                        .map(n -> NumberReader.satisfying(n, "rtol", "from 1e-12 to 0.1", v -> v >= 1e-12 && v <= 0.1))
                        .orElse(1e-6),
                pde.find("max_steps")
                        .map(n -> NumberReader.count(n, "steps", MAX_STEPS))
                        .orElse(DEFAULT_MAX_STEPS
                                + (int) (span / step)
                                + experiment.times().outputs().size()));
    }
}
