package dev.conjugo.bench.internal.suite;

/**
 * What a whole solve found, once that is verified.
 *
 * @param algorithm what ran, in the solver's own words
 */
public record Answer(double f, String algorithm) {}
