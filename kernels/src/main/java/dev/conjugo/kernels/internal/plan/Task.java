package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.List;

/** Work that produces one register or one array. A list of tasks runs in order. */
sealed interface Task {
  /** The register or the array. */
  int target();

  List<Piece> pieces();

  /** Whether it multiplies by a matrix, sparse or dense. */
  default boolean isProduct() {
    return this instanceof Multiply || this instanceof Contract;
  }

  /** All the pieces add up into a register. */
  record Reduce(int target, List<Piece> pieces) implements Task {}

  /** The pieces at each point add up into an entry of its own. */
  record Fill(int target, Address address, List<Piece> pieces) implements Task {
    static Fill flat(int array, List<Piece> pieces) {
      return new Fill(array, Address.flat(0), pieces);
    }
  }

  /** Each piece adds to the entries that its POSITION names. */
  record Scatter(int target, List<Piece> pieces, List<Expr> positions) implements Task {}

  /** The terms add up over the axes that the address does not move along. */
  record Contract(int target, Address address, Piece terms) implements Task {
    @Override
    public List<Piece> pieces() {
      return List.of(terms);
    }
  }

  /** The array takes the running sums of the pieces. */
  record Scan(int target, List<Piece> pieces, boolean backward) implements Task {}

  /** The array takes the product of a matrix, or of its transpose, with another array. */
  record Multiply(int target, SparseMatrix matrix, boolean transposed, int source) implements Task {
    @Override
    public List<Piece> pieces() {
      return List.of();
    }
  }
}
