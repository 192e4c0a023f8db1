package dev.horde.cli;

import dev.horde.output.terminal.Console;
import java.util.function.Supplier;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code horde completion} command, which prints the shell completion script. */
@Command(
        description = "Print the script that completes commands in bash and zsh.",
        footer = {"%nExamples:", "  source <(horde completion)"})
final class CompletionCommand implements HordeCommand {
    private final Supplier<CommandLine> all;

    CompletionCommand(Supplier<CommandLine> all) {
        this.all = all;
    }

    @Override
    public int run(Console console) {
        console.out().print(AutoComplete.bash("horde", all.get()));
        console.out().flush();
        return ExitCode.DONE;
    }
}
