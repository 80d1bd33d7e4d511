// Beam's job server uploads all that java.class.path names with every job. The test's cluster has those jars already.
class JobServer {
  public static void main(String[] args) throws Exception {
    System.setProperty("java.class.path", "");
    org.apache.beam.runners.flink.FlinkJobServerDriver.main(args);
  }
}
