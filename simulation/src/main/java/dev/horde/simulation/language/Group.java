package dev.horde.simulation.language;

/** One group of a stratum. */
public record Group(Stratum stratum, int position) {
    public String label() {
        return stratum.groups().get(position);
    }
}
