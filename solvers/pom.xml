<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.conjugo</groupId>
    <artifactId>conjugo-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>conjugo-solvers</artifactId>
  <description>The entry point: drivers, direction rules and line searches.</description>

  <properties>
    <module.name>dev.conjugo</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.conjugo</groupId>
      <artifactId>conjugo-kernels</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.conjugo</groupId>
      <artifactId>conjugo-problems</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.conjugo</groupId>
      <artifactId>conjugo-engine-cpu</artifactId>
      <version>${project.version}</version>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
