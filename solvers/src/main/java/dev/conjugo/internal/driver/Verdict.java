package dev.conjugo.internal.driver;

/** Why a solve ended, and that in words. */
public record Verdict(Termination reason, String message) {}
