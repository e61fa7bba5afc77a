package io.qplane.app.agent;

import io.qplane.adapters.agent.ReadCommand;
import io.qplane.adapters.agent.RunCommand;
import picocli.CommandLine.Command;

/** {@code qplane agent}. */
@Command(
    name = "agent",
    description = "Measure links and QPUs, and stream the samples to the server.",
    subcommands = {RunCommand.class, ReadCommand.class, SimulateLinksCommand.class})
public final class AgentCommand {}
