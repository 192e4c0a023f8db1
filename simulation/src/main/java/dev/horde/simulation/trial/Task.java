package dev.horde.simulation.trial;

import java.util.List;
import dev.horde.simulation.engine.Outcomes;
/** What the members of a {@link Trial} do with their points. */
interface Task {
    void run(List<double[]> points, int firstMember, Outcomes outcomes);
}
