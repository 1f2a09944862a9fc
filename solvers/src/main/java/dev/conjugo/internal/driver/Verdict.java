package dev.conjugo.internal.driver;

import dev.conjugo.Status;

/** Why a solve ended. */
public record Verdict(Status status, String message) {}
