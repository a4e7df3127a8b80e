package io.apbm.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A standalone Master and two Workers of one core each, from Maven's jars. */
final class Cluster implements AutoCloseable {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  /** These JVMs live for seconds, in which the optimising compiler only takes their cores. */
  static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  private static final Pattern ADDRESS =
      Pattern.compile("Starting Spark master at (spark://127.0.0.1:\\d+)");

  private final Path folder;
  private final List<Launch> daemons = new ArrayList<>();
  private final List<Path> workFolders = new ArrayList<>();
  private String url = "";

  Cluster(Path folder) {
    this.folder = folder;
  }

  void start() throws IOException, InterruptedException {
    Launch master = daemon("master.Master");
    master.await(() -> master.output().contains("New state: ALIVE"));
    Matcher address = ADDRESS.matcher(master.output());
    url = address.find() ? address.group(1) : "";
    for (int worker = 0; worker < 2; worker++) {
      workFolders.add(Files.createTempDirectory(folder, "work"));
      String work = workFolders.get(worker).toString();
      daemon("worker.Worker", "--cores", "1", "--memory", "2g", "--work-dir", work, url);
    }
    master.await(
        () ->
            master.output().lines().filter(line -> line.contains("Registering worker")).count()
                == 2);
  }

  private Launch daemon(String name, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                JAVA,
                "-Xmx256m",
                QUICK_START,
                "-Dspark.master.rest.enabled=false",
                "-cp",
                Launch.SPARK_HOME + "/jars/*",
                "org.apache.spark.deploy." + name,
                "--host",
                "127.0.0.1",
                "--port",
                "0",
                "--webui-port",
                "0"));
    command.addAll(List.of(arguments));
    daemons.add(Launch.of(folder, command));
    return daemons.get(daemons.size() - 1);
  }

  /** What the drivers of cluster deploy mode printed. */
  String driverLogs() throws IOException {
    StringBuilder logs = new StringBuilder();
    for (Path work : workFolders) {
      try (Stream<Path> files = Files.list(work)) {
        for (Path driver :
            files.filter(file -> file.getFileName().toString().startsWith("driver-")).toList()) {
          logs.append(Files.readString(driver.resolve("stderr")));
        }
      }
    }
    return logs.toString();
  }

  String url() {
    return url;
  }

  /** The executors that this cluster's own Workers have started. */
  List<ProcessHandle> executors() {
    return daemons.stream().flatMap(daemon -> daemon.process().children()).toList();
  }

  @Override
  public void close() {
    daemons.forEach(Launch::close);
  }
}
