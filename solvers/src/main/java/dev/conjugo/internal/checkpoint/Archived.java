package dev.conjugo.internal.checkpoint;

/** Holds state that a checkpoint must carry. */
public interface Archived {
  void archive(Archive archive);
}
