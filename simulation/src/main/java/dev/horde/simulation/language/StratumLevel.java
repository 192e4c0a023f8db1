package dev.horde.simulation.language;

/** One group of a stratum. */
public record StratumLevel(Stratum stratum, int position) {
    public String label() {
        return stratum.groups().get(position);
    }
}
