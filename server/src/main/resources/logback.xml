<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <charset>UTF-8</charset>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSX,UTC} %-5level %replace([%X{request_id}] ){'^\[\] ', ''}%msg%n</pattern>
    </encoder>
  </appender>

  <!-- These warn, with a stack trace, of what a client got wrong and has been told already. -->
  <logger name="io.grpc.netty" level="ERROR"/>

  <!-- This one warns of each connection that arrives while the server stops. -->
  <logger name="io.netty.bootstrap.ServerBootstrap" level="ERROR"/>

  <appender name="ratis" class="io.financechain.server.cluster.raft.RatisLog"/>
  <logger name="org.apache.ratis" level="WARN" additivity="false">
    <appender-ref ref="ratis"/>
  </logger>

  <logger name="io.financechain" level="INFO"/>
  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>

  <!-- Lets java.util.logging skip what would be dropped here. -->
  <contextListener class="ch.qos.logback.classic.jul.LevelChangePropagator"/>
</configuration>
