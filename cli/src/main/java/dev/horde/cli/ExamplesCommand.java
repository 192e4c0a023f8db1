package dev.horde.cli;

import dev.horde.cli.examples.Examples;
import dev.horde.cli.terminal.Columns;
import dev.horde.cli.terminal.Console;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
        description = "List the examples.",
        footer = {"%nExamples:", "  horde examples", "  horde init --example lockdown"})
final class ExamplesCommand implements HordeCommand {
    @Override
    public int run(Console console) throws IOException {
        Columns.print(
                console.out(),
                "",
                Examples.list().stream()
                        .map(example -> List.of(example.name(), example.about()))
                        .toList());
        console.say("'horde init --example NAME' copies one here.");
        return Exit.DONE;
    }
}
