USE [Fleet]
GO
SET ANSI_NULLS ON
GO
/****** Object:  Table [dbo].[Drivers] ******/
CREATE TABLE [dbo].[Drivers](
	[DriverID] [int] IDENTITY(1,1) NOT NULL,
	[Full Name] [nvarchar](80) NOT NULL,
	[Licence] [varchar](12) NULL,
	[Notes] [nvarchar](max) NULL,
	[IsRetired] [bit] NOT NULL,
	[Version] [timestamp] NOT NULL,
	[Initial]  AS (left([Full Name],(1))) PERSISTED,
 CONSTRAINT [PK_Drivers] PRIMARY KEY CLUSTERED
(
	[DriverID] ASC
)WITH (PAD_INDEX = OFF, STATISTICS_NORECOMPUTE = OFF) ON [PRIMARY],
 CONSTRAINT [UQ_Licence] UNIQUE NONCLUSTERED ([Licence] ASC) ON [PRIMARY]
) ON [PRIMARY] TEXTIMAGE_ON [PRIMARY]
GO
IF OBJECT_ID(N'dbo.Vans', N'U') IS NULL CREATE TABLE dbo.Vans (
	VanID uniqueidentifier NOT NULL PRIMARY KEY DEFAULT NEWID(),
	Plate nchar(7) NULL,
	DriverID int NULL,
	Size char(1) NOT NULL,
	BoughtAt datetime2(0) NOT NULL
)
CREATE UNIQUE NONCLUSTERED INDEX IX_Plate ON dbo.Vans (Plate) WHERE ([Plate] IS NOT NULL) WITH (ONLINE = OFF) ON [PRIMARY]
INSERT [dbo].[Drivers] ([Full Name], [IsRetired]) VALUES (N'O''Hara
GO
CREATE TABLE no (x int)', 0)
ALTER TABLE [dbo].[Drivers] ADD  CONSTRAINT [DF_Retired]  DEFAULT ((0)) FOR [IsRetired]
GO
ALTER TABLE [dbo].[Vans]  WITH CHECK ADD  CONSTRAINT [FK_Vans_Drivers] FOREIGN KEY([DriverID])
REFERENCES [dbo].[Drivers] ([DriverID])
ON DELETE CASCADE
GO
ALTER TABLE [dbo].[Vans] CHECK CONSTRAINT [FK_Vans_Drivers]
GO
ALTER TABLE [dbo].[Vans]  WITH CHECK ADD  CONSTRAINT [CK_Size] CHECK  (([Size]='S' OR [Size]='L'))
GO
CREATE PROCEDURE dbo.Clear AS
BEGIN
	CREATE TABLE #gone (id int);
	DELETE FROM dbo.Vans;
END
GO
EXEC sys.sp_addextendedproperty @name=N'MS_Description', @value=N'Vans'
GO
