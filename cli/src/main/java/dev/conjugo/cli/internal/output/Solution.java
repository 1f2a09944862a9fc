package dev.conjugo.cli.internal.output;

import dev.conjugo.Unknown;
import dev.conjugo.data.Mesh;
import java.util.List;
import java.util.Optional;

/** Arrays to write out, which lie one after another in x, with what the formats need besides. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Solution(List<Unknown> unknowns, double[] x, Optional<Mesh> mesh, Labels labels) {}
