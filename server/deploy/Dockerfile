# From the root of the checkout: docker build -f server/deploy/Dockerfile -t financechain:0.2.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip -pl server -am package

FROM eclipse-temurin:17-jre
RUN install -d -o 10001 -g 10001 -m 700 /data
COPY --from=build /source/server/target/financechain.jar /opt/financechain.jar
USER 10001:10001
ENV FINANCECHAIN_DATA=/data LC_ALL=C.UTF-8 MALLOC_ARENA_MAX=2
VOLUME /data
EXPOSE 4000 50051 7001
# RocksDB needs about as much again outside the heap.
ENTRYPOINT ["java", "-XX:InitialRAMPercentage=40", "-XX:MaxRAMPercentage=40", "-XX:+UseParallelGC", "-XX:MetaspaceSize=96m", "-XX:+ExitOnOutOfMemoryError", "-jar", "/opt/financechain.jar"]
CMD ["serve", "--http=0.0.0.0:4000", "--grpc=0.0.0.0:50051", "--log-format=json"]
