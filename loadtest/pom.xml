<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.financechain</groupId>
    <artifactId>financechain</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>financechain-loadtest</artifactId>
  <description>Loads to put on a server.</description>

  <dependencies>
    <dependency>
      <groupId>io.financechain</groupId>
      <artifactId>financechain-client-sdk</artifactId>
    </dependency>
  </dependencies>
</project>
