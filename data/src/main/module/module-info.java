module dev.conjugo.data {
  requires transitive dev.conjugo;
  requires java.desktop;
  requires de.siegmar.fastcsv;
  requires org.apache.commons.compress;
  requires org.tukaani.xz;
  requires static org.jspecify;

  exports dev.conjugo.data;
}
