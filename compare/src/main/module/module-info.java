module dev.conjugo.compare {
  requires transitive dev.conjugo;
  requires dev.conjugo.problems;
  requires com.google.gson;
  requires echarts;
  requires org.apache.commons.csv;
  requires static org.jspecify;

  exports dev.conjugo.compare;
}
