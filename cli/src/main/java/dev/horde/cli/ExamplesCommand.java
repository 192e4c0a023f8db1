package dev.horde.cli;

import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.TextTable;
import dev.horde.server.examples.Examples;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

/** The {@code horde examples} command, which lists the example sweeps. */
@Command(
        description = "List the examples.",
        footer = {"%nExamples:", "  horde examples", "  horde init --example lockdown"})
final class ExamplesCommand implements HordeCommand {
    @Override
    public int run(Console console) throws IOException {
        TextTable.print(
                console.out(),
                "",
                Examples.list().stream()
                        .map(example -> List.of(example.name(), example.description()))
                        .toList());
        console.printMessage("'horde init --example NAME' copies one here.");
        return ExitCode.DONE;
    }
}
