<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.financechain</groupId>
    <artifactId>financechain</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>financechain-compat</artifactId>
  <description>Holds this checkout to a release. It is no module of the build, since it needs that release: ./run starts it.</description>

  <properties>
    <!-- ./run gives the real one. The formatter needs none. -->
    <release.tree>${java.io.tmpdir}</release.tree>
  </properties>

  <dependencies>
    <!-- The released protos and SDK, with their libraries. This checkout is met only as a process or a file. -->
    <dependency>
      <groupId>io.financechain</groupId>
      <artifactId>financechain-release</artifactId>
      <version>0</version>
      <scope>system</scope>
      <systemPath>${release.tree}/server/target/financechain.jar</systemPath>
    </dependency>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <version>0.27.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <forkCount>2</forkCount>
          <properties>
            <configurationParameters>
              junit.jupiter.execution.timeout.default = 15 m
              junit.jupiter.execution.timeout.thread.mode.default = SEPARATE_THREAD
            </configurationParameters>
          </properties>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
