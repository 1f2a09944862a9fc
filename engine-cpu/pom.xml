<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.conjugo</groupId>
    <artifactId>conjugo-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>conjugo-engine-cpu</artifactId>
  <description>The simd backend: generated Vector API code and a thread pool.</description>

  <properties>
    <module.name>dev.conjugo.cpu</module.name>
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
      <artifactId>conjugo-selftest</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>9.11.1</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The tests borrow the generators of random formulas from those of kernels. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/../kernels/src/test/java</root>
              </compileSourceRoots>
              <testIncludes>
                <include>dev/conjugo/cpu/**</include>
                <include>**/kernels/internal/compiler/*.java</include>
              </testIncludes>
              <testExcludes>
                <exclude>**/kernels/internal/compiler/*Test.java</exclude>
              </testExcludes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
