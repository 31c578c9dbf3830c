<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.financechain</groupId>
    <artifactId>financechain</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>financechain-proto</artifactId>
  <description>The contract: protobuf messages, gRPC stubs, and the bytes that are hashed and signed.</description>

  <dependencies>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-protobuf</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-stub</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
      <version>1.87</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <groupId>io.github.ascopes</groupId>
        <artifactId>protobuf-maven-plugin</artifactId>
        <configuration>
          <binaryMavenPlugins>
            <binaryMavenPlugin>
              <groupId>io.grpc</groupId>
              <artifactId>protoc-gen-grpc-java</artifactId>
              <version>${grpc.version}</version>
            </binaryMavenPlugin>
          </binaryMavenPlugins>
          <!-- The protos with their comments: buf lints this file, and the OpenAPI document is made from it. -->
          <outputDescriptorFile>${project.build.outputDirectory}/financechain.binpb</outputDescriptorFile>
          <outputDescriptorIncludeImports>true</outputDescriptorIncludeImports>
          <outputDescriptorIncludeSourceInfo>true</outputDescriptorIncludeSourceInfo>
          <!-- The command `protos` writes them out. -->
          <embedSourcesInClassOutputs>true</embedSourcesInClassOutputs>
          <!-- An incremental run would leave the unchanged protos out of that file. -->
          <incrementalCompilation>false</incrementalCompilation>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
