package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.model.Model;
import java.util.List;

/** Refuses by name the parts of a model that an engine or an analysis cannot carry out. */
public final class Unsupported {
    private Unsupported() {}

    public static void noise(Model model, String label) {
        model.noiseSpan().ifPresent(span -> {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    span,
                    label + " cannot run a model with 'noise', which needs fixed steps",
                    "use the binomial or sde engine");
        });
    }

    /** The note for an engine that solves the model without its noise. */
    public static List<String> ignoredNoise(Model model, String label) {
        return model.noiseSpan().isPresent()
                ? List.of(label + " ignores the model's 'noise'; the binomial and sde engines use it")
                : List.of();
    }
}
