<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.horde</groupId>
    <artifactId>horde</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>horde-api</artifactId>
  <description>The Java API for running sweeps in this process, without Kafka or Flink</description>

  <dependencies>
    <dependency>
      <groupId>dev.horde</groupId>
      <artifactId>horde-output</artifactId>
    </dependency>
  </dependencies>
</project>
