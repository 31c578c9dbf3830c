<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.financechain</groupId>
    <artifactId>financechain</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>financechain-client-sdk</artifactId>
  <description>What a Java program needs to call a ledger and to check its proofs.</description>

  <dependencies>
    <dependency>
      <groupId>io.financechain</groupId>
      <artifactId>financechain-proto</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty-shaded</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
