<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.conjugo</groupId>
    <artifactId>conjugo-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>conjugo-problems</artifactId>
  <description>The built-in test functions and applications.</description>

  <properties>
    <module.name>dev.conjugo.problems</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.conjugo</groupId>
      <artifactId>conjugo-kernels</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
