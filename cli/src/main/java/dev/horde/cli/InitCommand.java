package dev.horde.cli;

import dev.horde.output.terminal.Console;
import dev.horde.server.examples.Examples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code horde init} command, which writes a starter sweep or copies an example. */
@Command(
        description = "Write a starter sweep, or copy an example.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {"%nExamples:", "  horde init", "  horde init flu.yaml", "  horde init --example vaccination"})
final class InitCommand implements HordeCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "The new file (default: sweep.yaml, or the example's name).")
    @Nullable
    Path file;

    @Option(names = "--example", paramLabel = "NAME", description = "An example that 'horde examples' lists.")
    @Nullable
    String example;

    @Override
    public int run(Console console) throws IOException {
        String name = Objects.requireNonNullElse(example, "starter");
        Path target = file;
        // 'horde init lockdown' means the example.
        if (example == null
                && file != null
                && Examples.list().stream()
                        .anyMatch(known -> Path.of(known.name()).equals(file))) {
            name = file.toString().replace('\\', '/');
            target = null;
        }
        if (target == null) {
            target = Path.of(name.equals("starter") ? "sweep.yaml" : name.replaceAll("^.*/|\\.yaml$", "") + ".yaml");
        }
        Examples.copy(name, target).forEach(written -> console.out().println("Wrote " + written));
        console.printMessage("Next: horde run " + target);
        return ExitCode.DONE;
    }
}
