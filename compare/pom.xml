<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.conjugo</groupId>
    <artifactId>conjugo-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>conjugo-compare</artifactId>
  <description>Campaigns of methods over problems, with performance profiles.</description>

  <properties>
    <module.name>dev.conjugo.compare</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.conjugo</groupId>
      <artifactId>conjugo-solvers</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.conjugo</groupId>
      <artifactId>conjugo-problems</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-csv</artifactId>
      <version>1.14.1</version>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <version>2.15.0</version>
    </dependency>
    <!-- Page reads this jar's script by a path that holds the version. -->
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>echarts</artifactId>
      <version>5.3.1</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
