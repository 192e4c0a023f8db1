package dev.horde.simulation.trial;

import dev.horde.simulation.engine.Outcomes;
import java.util.List;

/** What the members of a {@link Trial} do with their points. */
interface Task {
    void run(List<double[]> points, int firstMember, Outcomes outcomes);
}
